import { resolve } from 'node:path'
import { buildPackage } from '../build-package.ts'
import { NODE_FLAGS } from '../node-flags.ts'
import { ensurePrograms } from '../programs.ts'
import { runNode, runTask } from '../task.ts'

/** These print nothing much unless they fail, and so can run whenever the tests are waiting. */
const CHECKS = [
  ['node_modules/prettier/bin/prettier.cjs', '--check', '--cache', '--log-level=warn', '.'],
  ['node_modules/typescript/bin/tsc'],
  ['node_modules/eslint/bin/eslint.js', '--max-warnings=0', '.'],
]
const TESTS = [
  ['node_modules/vitest/vitest.mjs', 'run'],
  ['node_modules/@playwright/test/cli.js', 'test'],
]
/** The tests start the same programs hundreds of times. Kept code, and memory that comes in large pages and is reused, make that cheaper. */
const env = {
  NODE_COMPILE_CACHE: resolve('node_modules/.cache/node'),
  GLIBC_TUNABLES: [
    'hugetlb=1',
    'arena_max=1',
    'trim_threshold=268435456',
    'mmap_threshold=33554432',
  ]
    .map((one) => `glibc.malloc.${one}`)
    .join(':'),
}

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
