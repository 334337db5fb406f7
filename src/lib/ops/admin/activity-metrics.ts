import { LRUCache } from 'lru-cache'
import { Counter, Histogram, Registry } from 'prom-client'
import { hostCalled, requestServed, sessionRefreshed } from '#lib/platform/diagnostics.ts'
import { SignetError } from '#lib/platform/errors.ts'

/** What this process has done since it started. */
export const ACTIVITY_METRICS = new Registry()

const METHODS = ['GET', 'HEAD', 'POST', 'OPTIONS']
const OUTCOMES = ['2xx', '3xx', '4xx', '429', '5xx', 'failed', 'held']
const BUCKETS = [0.01, 0.025, 0.1, 0.25, 1, 2.5, 10]
const OTHER = 'other'
/** Strangers name hosts. One keeps its label while it is in use, so a flood of names displaces none. */
const HOST_LABELS = { max: 100, idleMs: 60 * 60_000 }

const options = (name: string, help: string, ...labelNames: string[]) => ({
  name: `signet_${name}`,
  help,
  labelNames,
  buckets: BUCKETS,
  registers: [ACTIVITY_METRICS],
})

const requests = new Counter(
  options('http_requests_total', 'Requests served', 'route', 'method', 'status'),
)
const requestTimes = new Histogram(
  options('http_request_duration_seconds', 'Time until the whole answer was sent', 'route'),
)
requestServed.subscribe(({ route, method, status, seconds }) => {
  requests.inc({ route, method: METHODS.includes(method) ? method : OTHER, status })
  requestTimes.observe({ route }, seconds)
})

const calls = new Counter(
  options('outbound_requests_total', 'Calls to other hosts', 'host', 'outcome'),
)
const callTimes = new Histogram(
  options('outbound_duration_seconds', 'Time that a host took to answer', 'host'),
)
hostCalled.subscribe(({ host: name, status, seconds }) => {
  const host = labelFor(name)
  calls.inc({ host, outcome: typeof status === 'number' ? outcomeOf(status) : status })
  if (seconds !== undefined) callTimes.observe({ host }, seconds)
})

const refreshes = new Counter(options('refreshes_total', 'Attempts to refresh a session'))
const refreshFailures = new Counter(
  options('refresh_failures_total', 'Refreshes that gave no new token', 'cause'),
)
sessionRefreshed.subscribe(({ error }) => {
  refreshes.inc()
  if (error) refreshFailures.inc({ cause: causeOf(error) })
})

const lastCalled = new LRUCache<string, number>({
  max: HOST_LABELS.max,
  noDisposeOnSet: true,
  dispose(_at, host) {
    for (const outcome of OUTCOMES) calls.remove({ host, outcome })
    callTimes.remove({ host })
  },
})

function labelFor(host: string): string {
  const now = Date.now()
  if (!lastCalled.has(host) && lastCalled.size === HOST_LABELS.max) {
    const oldest = lastCalled.rvalues().next().value ?? 0
    if (now - oldest < HOST_LABELS.idleMs) return OTHER
  }
  lastCalled.set(host, now)
  return host
}

/** A host can answer with any number at all. */
function outcomeOf(status: number): string {
  if (status === 429) return '429'
  return `${Math.min(Math.max(Math.floor(status / 100), 2), 5)}xx`
}

/** Why the session ended, or else Signet's own code. No host's words become a label. */
function causeOf(error: unknown): string {
  if (!(error instanceof SignetError)) return 'InternalError'
  const { reason } = error.values
  return error.code === 'SessionExpired' && reason ? String(reason) : error.code
}
