import { resolve } from 'node:path'
import { buildPackage, TSC } from '../build-package.ts'
import { NODE_FLAGS } from '../node-flags.ts'
import { ensurePrograms } from '../programs.ts'
import { runNode, runTask } from '../task.ts'

/** These print nothing much unless they fail, and so can run whenever the tests are waiting. */
const CHECKS = [
  ['node_modules/prettier/bin/prettier.cjs', '--check', '--cache', '--log-level=warn', '.'],
  [TSC, '--singleThreaded'],
  ['node_modules/eslint/bin/eslint.js', '--max-warnings=0', '.'],
]
const TESTS = [
  ['node_modules/vitest/vitest.mjs', 'run'],
  ['node_modules/@playwright/test/cli.js', 'test'],
]
/** The tests start the same programs hundreds of times. */
const env = { NODE_COMPILE_CACHE: resolve('node_modules/.cache/node') }

async function inTurn(steps: string[][], isYielding = false): Promise<void> {
  for (const args of steps) await runNode([...NODE_FLAGS, ...args], { env, isYielding })
}

/** Waits for all of them, so that a failure leaves nothing running. */
async function sideBySide(...work: Promise<void>[]): Promise<void> {
  await Promise.allSettled(work)
  await Promise.all(work)
}

await runTask(async () => {
  await sideBySide(ensurePrograms('redis', 'postgres', 'chromium'), buildPackage())
  await sideBySide(inTurn(CHECKS, true), inTurn(TESTS))
  console.log('\nFormatting, types, lint and all tests pass.')
})
