import { buildPackage } from '../build-package.ts'
import { ensurePrograms } from '../programs.ts'
import { runNode, runTask } from '../task.ts'

const STEPS = {
  Formatting: ['node_modules/prettier/bin/prettier.cjs', '--check', '.'],
  Lint: ['node_modules/eslint/bin/eslint.js', '--max-warnings=0', '.'],
  Types: ['node_modules/typescript/bin/tsc'],
  'Unit and integration tests': ['node_modules/vitest/vitest.mjs', 'run'],
  'Browser tests': ['node_modules/@playwright/test/cli.js', 'test'],
}

await runTask(async () => {
  await ensurePrograms('redis', 'postgres', 'chromium')
  await buildPackage()
  for (const [title, args] of Object.entries(STEPS)) {
    console.log(`\n== ${title}`)
    await runNode(args)
  }
})
