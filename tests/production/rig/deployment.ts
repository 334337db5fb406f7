import { spawn } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { parseEnv } from 'node:util'
import { stopProcess, untilHealthy } from '../../../scripts/app-process.ts'
import { userProject } from '../../support/user-project.ts'
import { openssl } from './certificates.ts'
import { PUBLIC_URL } from './network.ts'

const PORTS = { serve: 3000, index: 3001 }

/** The manual's own example, with the secrets that its comments say how to make. */
function manualSettings() {
  const [, example] = /```sh\n(PUBLIC_URL=.+?)```/s.exec(readFileSync('docs/deploying.md', 'utf8'))
  const settings = { ...parseEnv(example), PUBLIC_URL }
  for (const [, name, command] of example.matchAll(/^(\w+)=.*# openssl (.+)/gm)) {
    settings[name] = openssl(...command.split(' ')).trim()
  }
  return settings
}

/** Packs the checkout, and installs the tarball globally with the machine's own npm. */
export async function installSignet(stack: AsyncDisposableStack, caFile: string) {
  const { project, scratch, env, packAndInstall } = userProject(stack)
  await packAndInstall('.', '--global', '--prefix', scratch)
  return {
    command: join(scratch, 'bin/signet'),
    shipped: join(scratch, 'lib/node_modules/signet/deploy'),
    cwd: project,
    env: { ...env, NODE_EXTRA_CA_CERTS: caFile },
  }
}

/** Starts `signet serve` and `signet index` at once. Stopping them throws if either has logged an error. */
export async function startSignet(stack: AsyncDisposableStack, { command, cwd, env }, more) {
  const settings = { ...manualSettings(), ...more }
  const lines = Object.entries(settings).map(([name, value]) => `${name}="${value}"`)
  writeFileSync(join(cwd, '.env.local'), lines.join('\n'))

  async function start([name, port]) {
    const child = spawn(command, [name], { cwd, env })
    const errors = []
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on('line', (line) => {
        if (line.includes('"level":"info"') || line.startsWith('✓')) return
        console.error(`signet ${name}: ${line.slice(0, 600)}`)
        if (line.includes('"level":"error"')) errors.push(line)
      })
    }
    stack.defer(async () => {
      await stopProcess(child)
      if (child.exitCode === 0 && errors.length === 0) return
      throw new Error(`signet ${name} ended with ${child.exitCode}, after ${errors.length} errors.`)
    })
    await untilHealthy(child, `http://127.0.0.1:${port}`)
  }
  await Promise.all(Object.entries(PORTS).map(start))
  return settings
}
