import { toResponse } from '#lib/platform/http/held-answer.ts'
import { route } from './route.ts'

export const XRPC_PREFIX = '/api/xrpc/'

/** A call to one's own host has that host's budget, and one to a group has the allowance for groups. */
export const directXrpcRoute = route((call) =>
  call.services.xrpcProxy(call.url.pathname.slice(XRPC_PREFIX.length), {
    ...call,
    requireSession: call.requireUncountedSession,
  }),
)

/** The same, for Next. */
export const xrpcRoute = async (request: Request) => toResponse(await directXrpcRoute(request))
