import { assertSameOrigin } from '#lib/auth/csrf.ts'
import { describeError, isSignedOut } from '#lib/platform/errors.ts'
import { identifyCaller, type Caller } from './caller.ts'
import { currentServices } from './current.ts'
import type { Services } from './services.ts'

export interface RouteCall extends Caller {
  request: Request
  url: URL
  query: Record<string, string>
  services: Services
}

/** Gives a route handler the Origin check, its caller, and the one way in which errors answer. */
export function route(handler: (call: RouteCall) => Response | Promise<Response>) {
  return async (request: Request): Promise<Response> => {
    const services = await currentServices()
    const url = new URL(request.url)
    const query = Object.fromEntries(url.searchParams)
    const call = { ...identifyCaller(services, request.headers), request, url, query, services }

    let response: Response
    try {
      assertSameOrigin(request, services.config.publicUrl)
      response = await handler(call)
    } catch (error) {
      response = answerError(call, error)
    }
    if (!response.headers.has('cache-control')) response.headers.set('cache-control', 'no-store')
    return response
  }
}

function answerError(call: RouteCall, error: unknown): Response {
  const { status, headers, body } = report(call, error)
  const response = Response.json(body, { status, headers })
  return isSignedOut(error)
    ? withCookie(response, call.services.auth.sessionCookie.clear())
    : response
}

/** Describes an error in the caller's language, and logs it unless the caller is at fault. */
export function report({ services, url, locale }: RouteCall, error: unknown) {
  const answer = describeError(error, locale())
  if (answer.status >= 500) {
    services.log[answer.status === 500 ? 'error' : 'warn'](
      { error, path: url.pathname },
      'request failed',
    )
  }
  return answer
}

/** Unlike `Response.redirect`, takes a path, and leaves the headers open for a cookie. */
export function seeOther(location: string): Response {
  return new Response(null, { status: 303, headers: { location } })
}

export function withCookie(response: Response, cookie: string): Response {
  response.headers.append('set-cookie', cookie)
  return response
}

/** A document that any site may read and briefly keep. */
export function publicJson(document: unknown): Response {
  const headers = { 'access-control-allow-origin': '*', 'cache-control': 'public, max-age=300' }
  return Response.json(document, { headers })
}
