import { setTimeout as sleep } from 'node:timers/promises'
import { listStreamStatus } from '#lib/indexer/admin/status.ts'
import { loadConfig } from '#lib/platform/config/config.ts'
import { createServices } from '#server/services.ts'

// Follows one stream to its end, as `signet index` does. `index-ingestion.ts` runs this and reads its output.
const { settings, total } = JSON.parse(process.argv[2])
const services = await createServices(loadConfig(settings))
const { db, indexer } = services

const start = performance.now()
indexer.startStreams()
const peaks = { early: 0, late: 0 }
for (let events = 0; events < total; await sleep(100)) {
  ;[{ events }] = await listStreamStatus(db, indexer.streamNames)
  peaks[events <= total / 5 ? 'early' : 'late'] = process.resourceUsage().maxRSS * 1024
}
console.log(JSON.stringify({ seconds: (performance.now() - start) / 1000, ...peaks }))
await services.close()
