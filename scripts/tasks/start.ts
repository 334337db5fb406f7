import { SERVER_ENTRY } from '../app-process.ts'
import { buildIfStale } from '../build.ts'
import { runNode, runTask } from '../task.ts'

await runTask(async () => {
  await buildIfStale()
  await runNode([SERVER_ENTRY, '--settings', '.env.local'], { env: { NODE_ENV: 'production' } })
})
