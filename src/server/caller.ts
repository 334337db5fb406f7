import type { Session } from '#lib/auth/session.ts'
import { hasCode, SignetError } from '#lib/platform/errors.ts'
import { chooseLocale, type Locale } from '#lib/platform/i18n/locales.ts'
import type { RateLimitName } from '#lib/platform/rate-limit.ts'
import type { Services } from './services.ts'

/** Who sent a request, as far as its headers tell. The session is looked up at most once. */
export interface Caller {
  hasCookie: boolean
  locale(): Locale
  session(): Promise<Session | undefined>
  requireSession(): Promise<Session>
  /** Like `requireSession`, and counts one call to a group against the account. */
  requireGroupSession(): Promise<Session>
  spend(name: RateLimitName): Promise<void>
  /** Admits anyone; those without a session spend from their address's allowance. */
  admitLookup(): Promise<Session | undefined>
}

export function identifyCaller(services: Services, headers: Headers): Caller {
  const { auth, rateLimiter } = services
  const cookie = auth.sessionCookie.read(headers)
  let found: Promise<Session | undefined> | undefined

  const session = () => (found ??= cookie ? auth.sessions.find(cookie) : Promise.resolve(undefined))
  const spend = (name: RateLimitName) => rateLimiter.spend(name, services.clientAddress(headers))

  async function requireSession() {
    const current = await session()
    if (!current) throw new SignetError(cookie ? 'SessionExpired' : 'AuthRequired')
    // A tab may have been open since before another one signed in to a different account.
    const meant = headers.get('signet-account')
    if (meant && meant !== current.did) throw new SignetError('AccountChanged')
    return current
  }

  return {
    hasCookie: cookie !== undefined,
    locale: () => chooseLocale(services.localeCookie.read(headers), headers.get('accept-language')),
    session,
    spend,
    requireSession,
    async requireGroupSession() {
      const current = await requireSession()
      await rateLimiter.spend('group', current.did)
      return current
    },
    async admitLookup() {
      try {
        // A cookie that a new sign-in has just replaced is no reason to refuse what is public.
        const current = await session().catch((error: unknown) => {
          if (!hasCode(error, 'SessionBusy')) throw error
          return undefined
        })
        if (!current) await spend('lookup')
        return current
      } catch (error) {
        // What is public stays readable while the store is down.
        if (hasCode(error, 'StoreUnavailable')) return undefined
        throw error
      }
    },
  }
}
