import { isExpected, isSignedOut, SignetError } from './errors.ts'

/** Stops waiting after `ms`. The work itself carries on. */
export async function withDeadline<T>(work: Promise<T>, ms: number, late: () => Error): Promise<T> {
  const { promise: expired, reject } = Promise.withResolvers<never>()
  const timer = setTimeout(() => reject(late()), ms)
  try {
    return await Promise.race([work, expired])
  } finally {
    clearTimeout(timer)
  }
}

/** For a lookup that its caller can do without, and that a slow or broken host must not hold up. */
export async function unlessSlowOrDown<T>(lookup: Promise<T>, ms = 1500): Promise<T | undefined> {
  try {
    return await withDeadline(lookup, ms, () => new SignetError('SessionBusy'))
  } catch (error) {
    if (isExpected(error) && !isSignedOut(error)) return undefined
    throw error
  }
}
