import { headers } from 'next/headers'
import { redirect } from 'next/navigation'
import { cache } from 'react'
import { signInPath } from '#lib/auth/return-to.ts'
import type { Session } from '#lib/auth/session.ts'
import { isCodedError } from '#lib/core/encoding/coded-error.ts'
import { describeError, isExpected, isSignedOut } from '#lib/platform/errors.ts'
import { noteGap } from '#lib/platform/gaps.ts'
import { identifyCaller } from '../caller.ts'
import { currentServices } from '../current.ts'
import { withRequestId } from '../quote-request.ts'
import type { Services } from '../services.ts'
import { preflightFailure, type PageFailure } from './preflight.ts'

/** The services and the caller, shared by all the components of one request. */
export const currentPage = cache(async () => {
  // Asked first: it is what tells Next not to render the page while building.
  const requestHeaders = await headers()
  const services = await currentServices()
  return { ...identifyCaller(services, requestHeaders), services, headers: requestHeaders }
})

export type Loaded<T> = { data: T; failure?: undefined } | { failure: PageFailure }

/** Turns an expected failure, such as an outage, into something that a page can show in place. */
export async function attempt<T>(load: () => Promise<T>): Promise<Loaded<T>> {
  const { services, locale, metered } = await currentPage()
  try {
    return { data: await metered(load) }
  } catch (error) {
    if (!isExpected(error) && !isCodedError(error)) throw error
    noteGap()
    const { status, body } = describeError(error, locale())
    if (status >= 500) services.log.warn({ error }, 'page data not loaded')
    return {
      failure: { status, code: body.error, message: withRequestId(body.message, status, locale()) },
    }
  }
}

/** Like `attempt`, for a public page whose lookup the preflight may have seen fail already. */
export async function attemptPublic<T>(
  load: (services: Services) => Promise<T>,
): Promise<Loaded<T>> {
  const page = await currentPage()
  const failure = preflightFailure(page.headers)
  return failure ? { failure } : attempt(() => load(page.services))
}

/** Like `attempt`, for a page at `path` that needs a session. Without one, sign-in comes first. */
export async function attemptSignedIn<T>(
  path: string,
  load: (session: Session) => Promise<T>,
): Promise<Loaded<T>> {
  const page = await currentPage()
  if (!page.hasCookie) redirect(signInPath({ returnTo: path }))
  // A second lookup might succeed, and would then show a subject that nobody has checked.
  const failure = preflightFailure(page.headers)
  if (failure) return { failure }
  return attempt(async () => {
    try {
      // The preflight has counted this visit.
      const session = await page.requireUncountedSession()
      await session.confirm({ fresh: true })
      return await load(session)
    } catch (error) {
      if (isSignedOut(error)) redirect(`/api/auth/resume?returnTo=${encodeURIComponent(path)}`)
      throw error
    }
  })
}

export type Query = Promise<Record<string, string | string[] | undefined>>

/** A page's query, with the first value of a name that is repeated. */
export async function readQuery(query: Query): Promise<Record<string, string | undefined>> {
  return Object.fromEntries(
    Object.entries(await query).map(([name, value]) => [name, [value].flat()[0]]),
  )
}
