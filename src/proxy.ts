import { NextResponse, type NextRequest } from 'next/server'
import { pagePolicy } from '#lib/platform/http/page-policy.ts'
import { notePath } from '#server/pages/current-section.ts'
import { createPageMatcher } from '#server/pages/match-page.ts'
import { reachOf } from '#server/pages/page-reach.ts'
import type { PageRoute } from '#server/pages/page-routes.ts'
import { preflightPage, REFUSAL_PATH } from '#server/pages/preflight.ts'
import { servicesFor } from '#server/services-for.ts'

/** The build fills this in: see `next.config.ts`. */
const matchPage = createPageMatcher(
  JSON.parse(process.env.SIGNET_PAGE_ROUTES as string) as PageRoute[],
)

/** Runs before each page. Next reads the nonce from the request's copy of the policy. */
export async function proxy(request: NextRequest): Promise<Response> {
  const { pathname } = request.nextUrl
  // Next would serve any page under this prefix of its older router, past the preflight.
  if (pathname.startsWith('/_next/data/')) return new NextResponse(null, { status: 404 })
  const services = await servicesFor(request)
  if (services instanceof Response) return services
  const reach = reachOf(pathname, services)
  const policy = pagePolicy(crypto.randomUUID(), process.env.NODE_ENV === 'development', reach)
  const headers = new Headers(request.headers)
  headers.set('content-security-policy', policy)
  notePath(headers, pathname)

  const { isRefused, ...outcome } = await preflightPage(
    services,
    matchPage(pathname),
    pathname,
    headers,
  )
  const init = { ...outcome, request: { headers } }
  const response = isRefused
    ? NextResponse.rewrite(new URL(REFUSAL_PATH, request.url), init)
    : NextResponse.next(init)
  response.headers.set('content-security-policy', policy)
  return response
}

export const config = {
  matcher:
    '/((?!api/|xrpc/|oauth/callback|oauth-client-metadata\\.json$|\\.well-known/|health$|health/live$|metrics$|graphql$|_next/static/|icon\\.svg$|robots\\.txt$|lexicons/).*)',
}
