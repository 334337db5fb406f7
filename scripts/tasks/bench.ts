import { buildPackage } from '../build-package.ts'
import { ensurePrograms } from '../programs.ts'
import { runNode, runTask } from '../task.ts'

await runTask(async () => {
  await ensurePrograms('redis', 'postgres', 'chromium')
  await buildPackage()
  await runNode(['bench/run.ts', ...process.argv.slice(2)])
})
