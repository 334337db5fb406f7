import { SignetError } from './errors.ts'
import type { KeyValueStore } from './kv/store.ts'
import type { Log } from './log.ts'

export type RateLimitName = 'signIn' | 'lookup'

export interface RateLimiter {
  /** Counts one call from `address`, and throws `RateLimited` past the minute's allowance. */
  spend(name: RateLimitName, address: string): Promise<void>
}

const WINDOW_MS = 60_000

export function createRateLimiter(
  kv: KeyValueStore,
  perMinute: Record<RateLimitName, number>,
  log: Log,
): RateLimiter {
  return {
    async spend(name, address) {
      const usage = await kv
        .increment(`rate:${name}:${address}`, WINDOW_MS)
        .catch((error: unknown) => {
          // Public pages need no store of their own, so they stay up while it is down.
          log.warn({ error }, 'rate limit not applied')
        })
      if (!usage || usage.count <= perMinute[name]) return
      const seconds = Math.max(1, Math.ceil(usage.expiresInMs / 1000))
      throw new SignetError(
        'RateLimited',
        { name, limit: perMinute[name], seconds },
        { headers: { 'retry-after': String(seconds) } },
      )
    },
  }
}
