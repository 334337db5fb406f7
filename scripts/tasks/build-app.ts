import { buildIfStale } from '../build.ts'
import { packApp } from '../pack-app.ts'
import { runTask } from '../task.ts'

await runTask(() => buildIfStale().then(packApp))
