import { assertSameOrigin } from '#lib/auth/csrf.ts'
import { describeError, isSignedOut } from '#lib/platform/errors.ts'
import type { Reply } from '#lib/platform/http/held-answer.ts'
import {
  createRequestContext,
  currentRequest,
  runInRequest,
} from '#lib/platform/request-context.ts'
import { identifyCaller, type Caller } from '../caller.ts'
import { servicesFor } from '../services-for.ts'
import type { Services } from '../services.ts'

export interface RouteCall extends Caller {
  request: Request
  url: URL
  query: Record<string, string>
  services: Services
}

type Handler<Given = Response> = (call: RouteCall) => Given | Promise<Given>

/** Gives a route handler the Origin check, its caller, and the one way in which errors answer. */
export function route<Given extends Reply = Response>(handler: Handler<Given>) {
  return answering((call) => {
    assertSameOrigin(call.request, call.services.config.publicUrl)
    const context = currentRequest()
    if (context) context.isChange = call.request.method === 'POST'
    return handler(call)
  })
}

/** For a handler that changes nothing on the strength of a cookie, so that any site may call it. */
export function forAnySite(handler: Handler) {
  const answer = answering(handler)
  return async (request: Request): Promise<Response> => {
    const response = await answer(request)
    response.headers.set('access-control-allow-origin', '*')
    return response
  }
}

/** The `OPTIONS` handler of a `forAnySite` route that takes more than a plain GET. */
export function allowAnySite(): Response {
  const headers = {
    'access-control-allow-origin': '*',
    'access-control-allow-headers': 'authorization, *',
    'access-control-max-age': '86400',
  }
  return new Response(null, { status: 204, headers })
}

function answering<Given extends Reply>(handler: Handler<Given>) {
  async function answer(request: Request): Promise<Given | Response> {
    const services = await servicesFor(request)
    if (services instanceof Response) return services
    const url = new URL(request.url)
    const query = Object.fromEntries(url.searchParams)
    const call = { ...identifyCaller(services, request.headers), request, url, query, services }

    let response: Given | Response
    try {
      response = await call.metered(() => handler(call))
    } catch (error) {
      response = answerError(call, error)
    }
    if (!response.headers.has('cache-control')) response.headers.set('cache-control', 'no-store')
    return response
  }

  /** A serverless host may call a handler with no HTTP server in front to give the request its id. */
  async function answerUnwatched(request: Request): Promise<Given | Response> {
    const context = createRequestContext()
    const response = await runInRequest(context, () => answer(request))
    response.headers.set('x-request-id', context.id)
    return response
  }

  return (request: Request) => (currentRequest() ? answer(request) : answerUnwatched(request))
}

export function answerError(call: RouteCall, error: unknown): Response {
  const { status, headers, body } = report(call, error)
  const response = Response.json(body, { status, headers })
  return isSignedOut(error)
    ? withCookie(response, call.services.auth.sessionCookie.clear())
    : response
}

/** Describes an error in the caller's language, and logs it unless the caller is at fault. */
export function report({ services, request, url, locale }: RouteCall, error: unknown) {
  const answer = describeError(error, locale())
  const isHangUp = request.signal.aborted && error === request.signal.reason
  if (answer.status >= 500 && !isHangUp) {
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
