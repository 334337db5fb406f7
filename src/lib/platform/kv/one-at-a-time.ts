import { SignetError } from '../errors.ts'
import { acquireLock, keepExtending } from './lock.ts'
import type { KeyValueStore } from './store.ts'

/** Its holder keeps extending it. If that process dies, those who wait outlast the lease. */
const LOCK = { leaseMs: 15_000, waitMs: 20_000 }
const EXTEND_MS = 2000

/** For work that waits for other hosts, and so cannot be one transaction. It holds across replicas. */
export async function oneAtATime<T>(
  { kv }: { kv: KeyValueStore },
  name: string,
  work: () => Promise<T>,
): Promise<T> {
  const lease = await acquireLock(kv, name, LOCK)
  if (!lease) throw new SignetError('ChangeUnderWay')
  const stopExtending = keepExtending(lease, EXTEND_MS)
  try {
    return await work()
  } finally {
    stopExtending()
    // A lock that cannot be released runs out by itself, and the work's outcome matters more.
    await Promise.allSettled([lease.release()])
  }
}
