import { execFile } from 'node:child_process'
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { rolldown } from 'rolldown'
import { afterAll, expect, it } from 'vitest'
import { startNetwork } from '#sandbox/network.ts'
import manifest from '../../package.json' with { type: 'json' }
import { tempDir } from '../support/temp-dir.ts'

const stack = new AsyncDisposableStack()
afterAll(() => stack.disposeAsync())

/** Another project, with Signet installed from this checkout. */
const project = tempDir(stack)
mkdirSync(join(project, 'node_modules'))
symlinkSync(resolve('.'), join(project, 'node_modules/signet'))
for (const name of ['viem', '@types']) {
  symlinkSync(resolve('node_modules', name), join(project, 'node_modules', name))
}
const node = (...args) => promisify(execFile)(process.execPath, args, { cwd: project })

const folders = Object.values(manifest.exports).flatMap((entry) => entry.default ?? [])
const manual = readFileSync('docs/library.md', 'utf8')
const examples = [...manual.matchAll(/```ts\n(.+?)```/gs)].map(([, code], index) => {
  const file = `example-${index}.mts`
  writeFileSync(join(project, file), code)
  return { file, printed: /console\.log.* \/\/ (.+)/.exec(code)[1] }
})

it.concurrent("runs the manual's example for each export in plain Node", async () => {
  await using network = await startNetwork({ dir: tempDir(stack), freePorts: true })
  const did = await network.zone.resolveHandle('alice.test')
  expect(examples).toHaveLength(folders.length)
  for (const { file, printed } of examples) {
    expect((await node(file, network.plcUrl, did)).stdout).toBe(`${printed}\n`)
  }
})

it.concurrent('gives the examples their types, and a wrong call an error', async () => {
  const wrong =
    "import { generateKey } from 'signet/keys'\n// @ts-expect-error\ngenerateKey('p999')"
  writeFileSync(join(project, 'wrong.mts'), wrong)
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --types node'.split(' ')
  const files = ['wrong.mts', ...examples.map(({ file }) => file)]
  const tsc = node(resolve('node_modules/typescript/bin/tsc'), ...flags, ...files)
  expect((await tsc.catch((failure) => failure)).stdout).toBe('')
})

it.concurrent("bundles for a browser, with none of Node's modules", async () => {
  await using bundle = await rolldown({ input: folders, platform: 'browser', logLevel: 'silent' })
  const { output } = await bundle.generate({})
  const imported = output.flatMap(({ imports, dynamicImports }) => [...imports, ...dynamicImports])
  expect(output.map(({ fileName }) => fileName)).toEqual(expect.arrayContaining(imported))
})
