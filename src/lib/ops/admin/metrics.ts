import { Counter, Gauge, Registry } from 'prom-client'
import type { Indexer } from '#lib/index/indexer.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { withDeadline } from '#lib/platform/deadline.ts'
import { ACTIVITY_METRICS } from './activity-metrics.ts'
import { countWaiting, listStreamStatus, type StreamStatus } from './status.ts'

type Reading = [name: string, help: string, read: (stream: StreamStatus) => number | null]

const STREAM_READINGS: Reading[] = [
  ['connected', 'Whether a process is following the stream', (one) => Number(one.isConnected)],
  ['lag_seconds', 'How far the index is behind the stream', (one) => one.lagSeconds],
  ['cursor', 'The saved place in the stream', (one) => one.cursor],
  ['events_total', 'Events taken from the stream', (one) => one.events],
  ['invalid_records_total', 'Records that broke a lexicon or a limit', (one) => one.invalid],
  ['errors_total', 'Failed connections and refused events', (one) => one.errors],
]

/** Well within the 10 s that Prometheus gives a scrape. */
const DATABASE_MS = 5000

/** This process's activity and the state of the index, in Prometheus's text format. */
export async function renderMetrics({ db, indexer }: { db: Database; indexer: Indexer }) {
  const registry = Registry.merge([ACTIVITY_METRICS])
  const options = (name: string, help: string, ...labelNames: string[]) => ({
    name: `signet_${name}`,
    help,
    labelNames,
    registers: [registry],
  })

  // The rest matters most while the database is down.
  const reading = Promise.all([listStreamStatus(db, indexer.streamNames), countWaiting(db)])
  const late = () => new Error('The database did not answer')
  const read = await withDeadline(reading, DATABASE_MS, late).catch(() => undefined)
  const [streams = [], counts] = read ?? []
  new Gauge(options('database_up', 'Whether the database answered')).set(counts ? 1 : 0)

  for (const [name, help, read] of STREAM_READINGS) {
    const Metric = name.endsWith('_total') ? Counter : Gauge
    const metric = new Metric(options(`index_${name}`, help, 'stream'))
    for (const stream of streams) {
      const value = read(stream)
      if (value !== null) metric.labels(stream.name).inc(value)
    }
  }

  const waiting = new Gauge(options('index_waiting', 'Background work that is due', 'work'))
  for (const work of ['backfills', 'failingBackfills', 'verdicts', 'handles'] as const) {
    if (counts) waiting.set({ work }, counts[work])
  }
  new Gauge(options('graphql_subscriptions', 'Open on this process')).set(indexer.changes.listeners)
  new Gauge(options('memory_bytes', 'Resident in this process')).set(process.memoryUsage.rss())
  return { type: registry.contentType, text: await registry.metrics() }
}
