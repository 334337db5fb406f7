import { buildPackage } from '../build-package.ts'
import { buildIfStale } from '../build.ts'
import { runTask } from '../task.ts'

await runTask(async () => {
  await buildPackage()
  await buildIfStale()
})
