import type { IncomingHttpHeaders } from 'node:http'
import { z } from 'zod'

/** What one answer says of one rate limit. */
export const readingSchema = z.object({
  /** Tells a host's limits apart, since the headers do not name them. */
  policy: z.string(),
  limit: z.number().positive(),
  windowMs: z.number().positive(),
  remaining: z.number().nonnegative(),
  /** By this machine's clock. It is up to two seconds late, and never early. */
  resetAt: z.number(),
})

export type Reading = z.infer<typeof readingSchema>

/** A longer limit is ignored, so that nothing which a host says is kept for longer. */
const LONGEST_WINDOW_SECONDS = 3600
/** The reference PDS gives the reset as a Unix time, and the IETF's drafts as seconds from now. */
const EARLIEST_UNIX_TIME = 1e9

/**
 * Undefined unless the `RateLimit-*` headers are all there and make sense.
 * @see https://github.com/bluesky-social/atproto/blob/main/packages/xrpc-server/src/rate-limiter-http.ts
 */
export function readRateLimit(headers: IncomingHttpHeaders, now: number): Reading | undefined {
  const limit = wholeNumber(headers['ratelimit-limit'])
  // An answer from a cache tells of an earlier time, and perhaps of another caller.
  if (!limit || headers.age !== undefined) return undefined
  const remaining = wholeNumber(headers['ratelimit-remaining'])
  const reset = wholeNumber(headers['ratelimit-reset'])
  if (remaining === undefined || reset === undefined || remaining > limit) return undefined

  // Going by the host's own clock keeps a clock that is off from moving the reset.
  const hostNow = Math.floor((Date.parse(String(headers.date)) || now) / 1000)
  const seconds = reset < EARLIEST_UNIX_TIME ? reset : reset - hostNow
  const stated = wholeNumber(/;\s*w=(\d+)/.exec(String(headers['ratelimit-policy']))?.[1])
  const window = Math.max(stated ?? seconds, 1)
  if (seconds < 0 || Math.max(seconds, window) > LONGEST_WINDOW_SECONDS) return undefined
  return {
    policy: `${limit};w=${stated ?? ''}`,
    limit,
    windowMs: window * 1000,
    remaining,
    // The host has rounded it down.
    resetAt: now + (seconds + 1) * 1000,
  }
}

/** Readings of one window differ by their rounding, and by the time that their answers took. */
export function isSameWindow(one: { resetAt: number }, other: { resetAt: number }): boolean {
  return Math.abs(one.resetAt - other.resetAt) <= 3000
}

function wholeNumber(text: string | string[] | undefined): number | undefined {
  return typeof text === 'string' && /^\d{1,10}$/.test(text) ? Number(text) : undefined
}
