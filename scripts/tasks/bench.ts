import { buildPackage } from '../build-package.ts'
import { buildIfStale } from '../build.ts'
import { ensurePrograms } from '../programs.ts'
import { runNode, runTask } from '../task.ts'

await runTask(async () => {
  await ensurePrograms('redis', 'postgres', 'chromium')
  await buildPackage()
  await buildIfStale()
  await runNode(['bench/run.ts', ...process.argv.slice(2)])
})
