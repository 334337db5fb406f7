import { finishAfterResponse } from './after-response.ts'
import { isExpected, isSignedOut, SignetError } from './errors.ts'
import { noteGap } from './gaps.ts'

const MAX_GRACE_MS = 1000

/**
 * Calls `expire` after `ms`, unless the function that it gives is called first. When this process
 * has been held up, its timers run before it reads what came meanwhile. So a timer that is late
 * waits as long again, up to a second, and a host that answered in time is not taken for down.
 */
export function startTimeout(ms: number, expire: () => void, { ref = true } = {}): () => void {
  const dueAt = performance.now() + ms
  let timer = setTimeout(() => {
    const lateMs = Math.max(0, performance.now() - dueAt)
    timer = setTimeout(expire, Math.min(lateMs, MAX_GRACE_MS))
  }, ms)
  if (!ref) timer.unref()
  return () => clearTimeout(timer)
}

/** Stops waiting after `ms`. The work itself carries on, also past the response. */
export async function withDeadline<T>(work: Promise<T>, ms: number, late: () => Error): Promise<T> {
  finishAfterResponse(work)
  const { promise: expired, reject } = Promise.withResolvers<never>()
  const stopTimeout = startTimeout(ms, () => reject(late()))
  try {
    return await Promise.race([work, expired])
  } finally {
    stopTimeout()
  }
}

/** For a lookup that its caller can do without, and that a slow or broken host must not hold up. */
export async function unlessSlowOrDown<T>(lookup: Promise<T>, ms = 1500): Promise<T | undefined> {
  try {
    return await withDeadline(lookup, ms, () => new SignetError('SessionBusy'))
  } catch (error) {
    if (!isExpected(error) || isSignedOut(error)) throw error
    noteGap()
    return undefined
  }
}
