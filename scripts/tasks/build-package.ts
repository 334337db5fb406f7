import { buildPackage } from '../build-package.ts'
import { runTask } from '../task.ts'

await runTask(buildPackage)
