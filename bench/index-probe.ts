import { setTimeout as sleep } from 'node:timers/promises'
import { sql } from 'kysely'
import { openServices } from '../tests/support/services.ts'
import { liveBytes } from './live-bytes.ts'

// Follows one stream to its end, as `signet index` does. `index-ingestion.ts` runs this and reads its output.
const { settings, total, samples, hasJobs, signers = [] } = JSON.parse(process.argv[2])
const { services, deps } = await openServices(settings)
const read = async (query) => (await query.execute(deps.db)).rows[0]

// A firehose's count of events also has those about accounts.
const counted = settings.RELAY_URL ? sql`(select count(*) from index_records)` : sql`events`

async function untilWritten(count) {
  for (;;) {
    const stream = await read(sql`select ${counted} as written, last_error from index_streams`)
    if (stream?.last_error) throw new Error(stream.last_error)
    if (stream?.written >= count) return
    await sleep(100)
  }
}

const isWaiting = () =>
  read(sql`
    select from index_accounts where resolve_at < now() + interval '1 hour'
    union all select from index_records where verify_at < now() + interval '1 hour' limit 1`)

// A backlog keeps the process so busy that a first lookup of a key could run out of time.
for (const did of signers) await deps.directory.document(did)

const start = performance.now()
const elapsed = () => (performance.now() - start) / 1000
if (hasJobs) services.indexer.startJobs()
services.indexer.startStreams()
const memory = {}
for (const [name, count] of Object.entries(samples)) {
  await untilWritten(count)
  memory[name] = { held: liveBytes(), peak: process.resourceUsage().maxRSS * 1024 }
}
await untilWritten(total)
const written = elapsed()
while (hasJobs && (await isWaiting())) {
  if (elapsed() > written + 300) throw new Error('The jobs did not catch up')
  await sleep(100)
}
console.log(JSON.stringify({ written, settled: elapsed(), memory }))
await services.close()
