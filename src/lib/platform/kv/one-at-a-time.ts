import { SignetError } from '../errors.ts'
import { acquireLock } from './lock.ts'
import type { KeyValueStore } from './store.ts'

/** Longer than all the calls to other hosts that one holder makes, even when each is slow. */
const LOCK = { leaseMs: 180_000, waitMs: 20_000 }

/** For work that waits for other hosts, and so cannot be one transaction. It holds across replicas. */
export async function oneAtATime<T>(
  { kv }: { kv: KeyValueStore },
  name: string,
  work: () => Promise<T>,
): Promise<T> {
  const lease = await acquireLock(kv, name, LOCK)
  if (!lease) throw new SignetError('ChangeUnderWay')
  try {
    return await work()
  } finally {
    // A lock that cannot be released runs out by itself, and the work's outcome matters more.
    await Promise.allSettled([lease.release()])
  }
}
