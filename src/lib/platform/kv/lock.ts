import { setTimeout as sleep } from 'node:timers/promises'
import { finishAfterResponse } from '../after-response.ts'
import { randomToken } from '../tokens.ts'
import type { KeyValueStore } from './store.ts'

export interface Lease {
  /** Does nothing once the lease has run out, so it never frees the next holder's lock. */
  release(): Promise<void>
  /** Starts the lease again, unless it has run out. */
  extend(): Promise<boolean>
}

interface Options {
  leaseMs: number
  waitMs: number
}

/** Takes a lock that holds across processes, or gives `undefined` after `waitMs`. */
export async function acquireLock(
  kv: KeyValueStore,
  name: string,
  { leaseMs, waitMs }: Options,
): Promise<Lease | undefined> {
  const key = `lock:${name}`
  const holder = randomToken()
  const deadline = Date.now() + waitMs
  const release = async () => void (await kv.deleteIfEquals(key, holder))

  try {
    for (let pauseMs = 10; !(await kv.setIfAbsent(key, holder, leaseMs)); pauseMs *= 2) {
      if (Date.now() >= deadline) return undefined
      await sleep(Math.min(pauseMs, 200))
    }
  } catch (error) {
    // A stalled store may still take the lock after the time-out, and then runs this right after.
    finishAfterResponse(release())
    throw error
  }
  return { release, extend: () => kv.extendIfEquals(key, holder, leaseMs) }
}

/** Keeps a lease from running out, until the function that it gives is called. A missed turn is made up for by the next. */
export function keepExtending(lease: Lease, everyMs: number): () => void {
  const timer = setInterval(() => void Promise.allSettled([lease.extend()]), everyMs)
  return () => clearInterval(timer)
}
