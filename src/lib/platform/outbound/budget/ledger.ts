import { LRUCache } from 'lru-cache'
import { createBriefCache } from '../../brief-cache.ts'
import { unlessSlowOrDown } from '../../deadline.ts'
import type { KeyValueStore } from '../../kv/store.ts'
import type { Log } from '../../log.ts'
import type { Allowance } from './allowance.ts'
import { smallShareOf, type Claim } from './priority.ts'
import { isSameWindow, readingSchema, type Reading } from './reading.ts'

/** What the replicas tell each other. Only `recall` waits for the store, and nothing here throws. */
export interface Ledger {
  /** The spender's calls in this window: all of this process's, and what it has heard of the rest. */
  spent(origin: string, allowance: Allowance, claim: Claim): number
  count(origin: string, allowance: Allowance, claim: Claim): void
  /** Leaves word of an allowance that is running low. */
  publish(origin: string, allowance: Allowance): void
  recall(origin: string): Promise<Reading | undefined>
}

interface Tally {
  allowance: Allowance
  spent: number
  untold: number
}

const MAX_TALLIES = 50_000
/** Strangers name hosts, and each write may make a key. */
const WRITES_A_MINUTE = 1000
const RECALL_CACHE = { ttlMs: 10_000, capacity: 5000 }
const RECALL_MS = 500
/** An allowance is published at each twentieth, once a fifth of it is gone. */
const STEPS = { all: 20, first: 16 }

export function createLedger(kv: KeyValueStore, log: Log): Ledger {
  const tallies = new LRUCache<string, Tally>({ max: MAX_TALLIES })
  const publishedStep = new WeakMap<Allowance, number>()
  const recalled = createBriefCache<Reading | undefined>(RECALL_CACHE)
  const keyOf = (origin: string, { priority, spender }: Claim) =>
    `budget:${origin}:${priority}:${spender}`
  let minute = { endsAt: 0, writes: 0, hasFailed: false }

  function writeBehind({ resetAt }: Allowance, write: (ttlMs: number) => Promise<void>): void {
    const now = Date.now()
    if (now >= minute.endsAt) minute = { endsAt: now + 60_000, writes: 0, hasFailed: false }
    if (resetAt <= now || ++minute.writes > WRITES_A_MINUTE) return
    write(resetAt - now).catch((error: unknown) => {
      if (!minute.hasFailed) log.warn({ error }, 'host budget not shared')
      minute.hasFailed = true
    })
  }

  function find(key: string, allowance: Allowance): Tally | undefined {
    const tally = tallies.get(key)
    return tally?.allowance === allowance ? tally : undefined
  }

  return {
    spent: (origin, allowance, claim) => find(keyOf(origin, claim), allowance)?.spent ?? 0,

    count(origin, allowance, claim) {
      if (!claim.spender) return
      const key = keyOf(origin, claim)
      const tally = find(key, allowance) ?? { allowance, spent: 0, untold: 0 }
      if (tally.spent++ === 0) tallies.set(key, tally)
      if (++tally.untold < smallShareOf(allowance) || allowance.isAssumed) return
      const { untold } = tally
      tally.untold = 0
      writeBehind(allowance, async (ttlMs) => {
        const { count, expiresInMs } = await kv.increment(key, ttlMs, untold)
        // The last window's counter can outlive it by a moment.
        if (!isSameWindow(allowance, { resetAt: Date.now() + expiresInMs })) return
        tally.spent = Math.max(tally.spent, count + tally.untold)
      })
    },

    publish(origin, allowance) {
      const step = Math.floor((allowance.remaining / allowance.limit) * STEPS.all)
      if (!allowance.isProven || step >= (publishedStep.get(allowance) ?? STEPS.first)) return
      publishedStep.set(allowance, step)
      const reading = JSON.stringify(readingSchema.parse(allowance))
      writeBehind(allowance, (ttlMs) => kv.set(`budget:${origin}`, reading, ttlMs))
    },

    recall: (origin) =>
      recalled.read(origin, async () => {
        const text = await unlessSlowOrDown(kv.get(`budget:${origin}`), RECALL_MS)
        return readingSchema.safeParse(text && JSON.parse(text)).data
      }),
  }
}
