import { subscribe } from 'node:diagnostics_channel'
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http'
import type { Config } from '#lib/platform/config/config.ts'
import { requestServed } from '#lib/platform/diagnostics.ts'
import { createProxyCheck } from '#lib/platform/http/client-address.ts'
import type { Log } from '#lib/platform/log.ts'
import {
  createRequestContext,
  enterRequest,
  runInRequest,
  type RequestContext,
} from '#lib/platform/request-context.ts'

interface Dependencies {
  config: Pick<Config, 'trustedProxies'>
  log: Log
  /** Gives the pattern of a path's route. */
  nameRoute(path: string): string
}

/** It goes into the log, two headers and pages. A UUID and nginx's `$request_id` both fit. */
const WELL_FORMED_ID = /^[\w-]{8,64}$/

/** Gives each request an id, and logs and counts it when it is over. */
export function watchRequests(deps: Dependencies, listener: RequestListener): RequestListener {
  const watch = createWatch(deps)
  return (request, response) =>
    runInRequest(watch(request, response), () => listener(request, response))
}

/**
 * Likewise for a server that is not Signet's, such as that of `next start`. Node announces each
 * request just before it calls the server's listeners.
 * @see https://nodejs.org/api/diagnostics_channel.html#event-httpserverrequeststart
 */
export function watchOthersRequests(deps: Dependencies): void {
  const watch = createWatch(deps)
  subscribe('http.server.request.start', (event) => {
    const { request, response } = event as { request: IncomingMessage; response: ServerResponse }
    enterRequest(watch(request, response))
  })
}

function createWatch({ config, log, nameRoute }: Dependencies) {
  const isTrustedProxy = createProxyCheck(config.trustedProxies)

  function proxysId({ headers, socket }: IncomingMessage): string | undefined {
    const id = headers['x-request-id']
    const isWellFormed = typeof id === 'string' && WELL_FORMED_ID.test(id)
    return isWellFormed && isTrustedProxy(socket.remoteAddress) ? id : undefined
  }

  return (request: IncomingMessage, response: ServerResponse): RequestContext => {
    const startedAt = performance.now()
    const context = createRequestContext(proxysId(request))
    const { method = '', url = '', headers } = request
    response.setHeader('x-request-id', context.id)
    // The page for a bug reads it from there.
    if (headers.accept?.includes('text/html')) {
      response.setHeader('server-timing', `request;desc=${context.id}`)
    }

    // The query is left out: it holds the authorization code on the way back from a PDS.
    const path = url.replace(/\?.*/s, '')
    const level = path.startsWith('/_next/') || path.startsWith('/health') ? 'debug' : 'info'
    response.once('close', () => {
      context.endedAt = performance.now()
      const ms = context.endedAt - startedAt
      const status = response.writableFinished ? response.statusCode : 'aborted'
      requestServed.publish({ route: nameRoute(path), method, status, seconds: ms / 1000 })
      log[level]({ requestId: context.id, method, path, status, ms: Math.round(ms) }, 'request')
    })
    return context
  }
}
