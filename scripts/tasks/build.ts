import { buildIfStale } from '../build.ts'
import { runTask } from '../task.ts'

await runTask(buildIfStale)
