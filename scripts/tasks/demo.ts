import { runLocalApp } from '../local-app.ts'
import { runTask } from '../task.ts'

await runTask(() => runLocalApp('production'))
