import { describeError, isExpected, SignetError } from '#lib/platform/errors.ts'
import { identifyCaller } from '../caller.ts'
import { withRequestId } from '../quote-request.ts'
import type { Services } from '../services.ts'
import type { MatchedPage } from './match-page.ts'
import { noteMarks } from './page-marks.ts'
import { subjectFinderOf } from './page-subject.ts'

export interface PageFailure {
  status: number
  code: string
  message: string
}

export interface Preflight extends ResponseInit {
  /** The page must not run at all. `REFUSAL_PATH` is shown in its place. */
  isRefused?: boolean
}

export const REFUSAL_PATH = '/refused'

const FAILURE_HEADER = 'x-signet-failure'
const REFUSALS = ['RateLimited', 'TakenDown', 'HiddenWhenSignedOut']

/**
 * Runs before every page: it counts the visit against the rate limit, refuses a subject that the
 * visitor may not see, and keeps an unlisted group's pages from search engines. It also gives the
 * status to answer with, since a page cannot answer 429 or 503 by itself and its own 404 is blank
 * with scripts off. The page finds a lookup that succeeded in the index, and one that failed in
 * `requestHeaders`.
 */
export async function preflightPage(
  services: Services,
  page: MatchedPage | undefined,
  path: string,
  requestHeaders: Headers,
): Promise<Preflight> {
  requestHeaders.delete(FAILURE_HEADER)
  noteMarks(requestHeaders, { unlisted: false, takenDown: false })
  const caller = identifyCaller(services, requestHeaders)
  const isOwnPage = !!page?.route.endsWith(']')

  try {
    const viewer = await caller.admitLookup()
    const subject =
      page && (await subjectFinderOf(page)?.({ services, isOwnPage }, ...page.segments))
    if (!subject) return {}
    const [audience, isUnlisted] = await Promise.all([
      services.visibility.admit(subject, viewer),
      services.visibility.isUnlisted(subject.did),
    ])
    const [takenDown = false] =
      audience === 'private' ? await services.index.findTakedowns([subject]) : []
    noteMarks(requestHeaders, { unlisted: isUnlisted, takenDown })
    return isUnlisted ? { headers: { 'x-robots-tag': 'noindex' } } : {}
  } catch (error) {
    if (!isExpected(error)) throw error
    const isRefused = error instanceof SignetError && REFUSALS.includes(error.code)
    const { status, headers, body } = describeError(error, caller.locale())
    if (status >= 500) services.log.warn({ error, path }, 'page data not loaded')
    const message = withRequestId(body.message, status, caller.locale())
    const failure: PageFailure = { status, code: body.error, message }
    requestHeaders.set(FAILURE_HEADER, encodeURIComponent(JSON.stringify(failure)))
    // A page below a subject may yet answer with the way to sign in.
    return isRefused || isOwnPage ? { status, headers, isRefused } : {}
  }
}

export function preflightFailure(requestHeaders: Headers): PageFailure | undefined {
  const value = requestHeaders.get(FAILURE_HEADER)
  return value ? (JSON.parse(decodeURIComponent(value)) as PageFailure) : undefined
}
