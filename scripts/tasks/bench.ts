import { tmpdir } from 'node:os'
import { buildPackage } from '../build-package.ts'
import { ensurePrograms } from '../programs.ts'
import { runNode, runTask } from '../task.ts'

await runTask(async () => {
  await ensurePrograms('redis', 'postgres', 'chromium')
  await buildPackage()
  // Named outright, as the tests' own folders may be in memory and these must be on a disk.
  await runNode(['bench/run.ts', ...process.argv.slice(2)], { env: { TMPDIR: tmpdir() } })
})
