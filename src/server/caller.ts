import type { Session } from '#lib/auth/session.ts'
import { hasCode, isSignedOut, SignetError } from '#lib/platform/errors.ts'
import { chooseLocale, type Locale } from '#lib/platform/i18n/locales.ts'
import type { MeteredRequest } from '#lib/platform/meter.ts'
import type { RateLimitName } from '#lib/platform/rate-limit.ts'
import {
  createRequestContext,
  currentRequest,
  runInRequest,
  withPriority,
} from '#lib/platform/request-context.ts'
import type { Services } from './services.ts'

/** Who sent a request. The session is looked up, and confirmed with its host, at most once. */
export interface Caller {
  hasCookie: boolean
  locale(): Locale
  /** A session that its host has revoked is none. */
  session(): Promise<Session | undefined>
  /** It counts as a lookup against the account's allowance. */
  requireSession(): Promise<Session>
  /** For what only reaches the person's own host or ends a session, which no allowance should hold up. */
  requireUncountedSession(): Promise<Session>
  /** Like `requireSession`, and also counts one call to a group. */
  requireGroupSession(): Promise<Session>
  /** Counts one call against the caller's address, whether or not they are signed in. */
  spend(name: RateLimitName): Promise<void>
  /** Admits anyone, and counts a lookup against their account or else their address. */
  admitLookup(): Promise<Session | undefined>
  /** Runs `work`, and counts what it asks of other hosts as further lookups. */
  metered<T>(work: () => T | Promise<T>): Promise<T>
}

export function identifyCaller(services: Services, headers: Headers): Caller {
  const { auth, rateLimiter, meter } = services
  const cookie = auth.sessionCookie.read(headers)
  const address = () => services.clientAddress(headers)
  // A host that runs Signet without an HTTP server of Node's has made no context.
  const context = currentRequest() ?? createRequestContext()
  context.address = address
  let found: Promise<Session | undefined> | undefined
  let admitted: Promise<void> | undefined

  async function findConfirmed(): Promise<Session | undefined> {
    const stored = cookie ? await auth.sessions.find(cookie) : undefined
    if (!stored) return undefined
    context.account = stored.did
    try {
      // Held back, this would let a revoked session live on by using up its own share.
      await withPriority('essential', stored.confirm)
      return stored
    } catch (error) {
      if (isSignedOut(error)) return undefined
      throw error
    }
  }
  const session = () => (found ??= findConfirmed())

  /** Neither a cookie that a new sign-in has just replaced nor a store that is down is a reason to refuse what is public. */
  const sessionIfKnown = () =>
    session().catch((error: unknown) => {
      if (!hasCode(error, 'SessionBusy', 'StoreUnavailable')) throw error
      return undefined
    })

  async function charge(cost: number): Promise<void> {
    const did = (await sessionIfKnown())?.did
    if (!did) return rateLimiter.spend('lookup', address(), cost)
    // In this order, so that one account past its limit does not use up its neighbours' share.
    await rateLimiter.spendInBatches('account', did, cost)
    await rateLimiter.spendInBatches('accountsAtAddress', address(), cost)
  }
  const admit = () => (admitted ??= charge(1))
  const usage: MeteredRequest = { requests: 0, charge }

  async function requireUncountedSession() {
    const current = await session()
    if (!current) throw new SignetError(cookie ? 'SessionExpired' : 'AuthRequired')
    // A tab may have been open since before another one signed in to a different account.
    const meant = headers.get('signet-account')
    if (meant && meant !== current.did) throw new SignetError('AccountChanged')
    return current
  }

  async function requireSession() {
    const current = await requireUncountedSession()
    await admit()
    return current
  }

  return {
    hasCookie: cookie !== undefined,
    locale: () => chooseLocale(services.localeCookie.read(headers), headers.get('accept-language')),
    session,
    requireSession,
    requireUncountedSession,
    async requireGroupSession() {
      const current = await requireSession()
      await rateLimiter.spend('group', current.did)
      return current
    },
    spend: (name) => rateLimiter.spend(name, address()),
    async admitLookup() {
      await admit()
      return sessionIfKnown()
    },
    metered: (work) => runInRequest(context, () => meter.run(usage, work)),
  }
}
