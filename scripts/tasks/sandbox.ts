import { readNetworkFlags, startLocalNetwork } from '../local-network.ts'
import { runTask, untilInterrupted } from '../task.ts'

await runTask(async () => {
  await using stack = new AsyncDisposableStack()
  const { settings, summary } = await startLocalNetwork(stack, readNetworkFlags())
  console.error(`\n${summary}\n\nThese settings point an app at this network:\n`)
  for (const [name, value] of Object.entries(settings)) console.log(`${name}=${value}`)
  console.error('\nPress Ctrl-C to stop.')
  await untilInterrupted()
})
