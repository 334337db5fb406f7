import { LRUCache } from 'lru-cache'
import { SignetError } from './errors.ts'
import type { KeyValueStore } from './kv/store.ts'
import type { Log } from './log.ts'

export type RateLimitName =
  | 'signIn'
  /** By the address of someone who is not signed in. */
  | 'lookup'
  /** By address, whether or not the picture is kept. */
  | 'picture'
  | 'account'
  /** By address, for all the accounts there, since anyone can make more of them. */
  | 'accountsAtAddress'
  | 'group'
  | 'badCredentials'
  | 'badIssuer'

/** `who` is a client address or an account. */
export interface RateLimiter {
  /** Counts a call, as one unless it has a `cost`, and throws `RateLimited` past the minute's allowance. */
  spend(name: RateLimitName, who: string, cost?: number): Promise<void>
  /**
   * Like `spend`, but tells the store only for each hundredth of the allowance, so that most calls
   * cost no round trip. Each process can therefore let that much more through.
   */
  spendInBatches(name: RateLimitName, who: string, cost: number): Promise<void>
  /** Throws likewise, and counts nothing. For an allowance that only some calls spend. */
  assertUnspent(name: RateLimitName, who: string): Promise<void>
}

const WINDOW_MS = 60_000
const BATCHES = 100

export function createRateLimiter(
  kv: KeyValueStore,
  perMinute: Record<RateLimitName, number>,
  log: Log,
): RateLimiter {
  // Public pages need no store of their own, so they stay up while it is down.
  const letPass = (error: unknown) => void log.warn({ error }, 'rate limit not applied')

  const spend: RateLimiter['spend'] = async (name, who, cost) => {
    const usage = await kv.increment(`rate:${name}:${who}`, WINDOW_MS, cost).catch(letPass)
    if (!usage || usage.count <= perMinute[name]) return
    const seconds = Math.max(1, Math.ceil(usage.expiresInMs / 1000))
    throw new SignetError(
      'RateLimited',
      { name, limit: perMinute[name], seconds },
      { headers: { 'retry-after': String(seconds) } },
    )
  }

  // A caller who has been refused is counted call by call, until the store admits them again.
  const batches = new LRUCache<string, { untold: number; isOver: boolean }>({
    max: 50_000,
    ttl: WINDOW_MS,
    updateAgeOnGet: true,
  })

  return {
    spend,
    async spendInBatches(name, who, cost) {
      const key = `${name}:${who}`
      const batch = batches.get(key) ?? { untold: 0, isOver: false }
      batches.set(key, batch)
      batch.untold += cost
      if (!batch.isOver && batch.untold < perMinute[name] / BATCHES) return
      const { untold } = batch
      batch.untold = 0
      try {
        await spend(name, who, untold)
        batch.isOver = false
      } catch (error) {
        batch.isOver = true
        throw error
      }
    },
    async assertUnspent(name, who) {
      const count = await kv.get(`rate:${name}:${who}`).catch(letPass)
      if (Number(count) >= perMinute[name]) await spend(name, who)
    },
  }
}
