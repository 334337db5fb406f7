import { isSameWindow, type Reading } from './reading.ts'

/** What a host allows this deployment's address in one window. */
export interface Allowance extends Reading {
  /** A call with no token has shown this limit, so it cannot be one account's. */
  isProven: boolean
  /** The last window is over, and no answer has told of this one yet. */
  isAssumed: boolean
}

/**
 * The reference PDS checks a procedure against the address's limit and its own, which may be an
 * account's, and reports whichever has least left. Its queries have the address's limit alone.
 * @see https://github.com/bluesky-social/atproto/blob/main/packages/pds/src/rate-limits.ts
 */
export type CallKind = 'publicQuery' | 'queryWithToken' | 'procedure'

/** `getRepo` has a limit of its own in place of the address's, and OAuth's endpoints have none. */
export function kindOf({ pathname }: URL, method: string, hasToken: boolean): CallKind | undefined {
  if (!pathname.startsWith('/xrpc/') || pathname === '/xrpc/com.atproto.sync.getRepo') {
    return undefined
  }
  if (method === 'POST') return 'procedure'
  return hasToken ? 'queryWithToken' : 'publicQuery'
}

/** The allowance as it stands at `now`. A burst at the start of a window must not find none. */
export function renew(known: Allowance | undefined, now: number): Allowance | undefined {
  if (!known || now < known.resetAt) return known
  return { ...known, remaining: known.limit, resetAt: now + known.windowMs, isAssumed: true }
}

/** The allowance after one answer. It is the same object for as long as the window is the same. */
export function learn(
  known: Allowance | undefined,
  reading: Reading,
  kind: CallKind,
): Allowance | undefined {
  const isPublic = kind === 'publicQuery'
  const anew = () => ({ ...reading, isProven: isPublic, isAssumed: false })
  if (!known) return kind === 'procedure' ? undefined : anew()

  if (reading.policy !== known.policy) {
    if (isPublic && (known.isAssumed || !known.isProven)) return anew()
    // The headers tell of a tighter limit, but the call counted against this one too.
    known.remaining = Math.max(0, known.remaining - 1)
    return known
  }
  const isProven = known.isProven || isPublic
  if (known.isAssumed) return Object.assign(known, anew(), { isProven })
  if (isSameWindow(known, reading)) {
    // Answers come out of order.
    return Object.assign(known, {
      isProven,
      remaining: Math.min(known.remaining, reading.remaining),
    })
  }
  const isNext = reading.resetAt > known.resetAt && kind !== 'procedure'
  return isNext || (isPublic && !known.isProven) ? { ...anew(), isProven } : known
}
