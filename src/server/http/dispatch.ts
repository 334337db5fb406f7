import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http'
import { DOWNLOAD_PATH, UPLOAD_PATH } from '#lib/features/files/paths.ts'
import type { Config } from '#lib/platform/config/config.ts'
import { describeError, SignetError } from '#lib/platform/errors.ts'
import type { Log } from '#lib/platform/log.ts'
import { downloadRoute, uploadRoute } from '../routes/file-transfer.ts'
import { directGraphqlRoute } from '../routes/graphql.ts'
import { directXrpcRoute, XRPC_PREFIX } from '../routes/xrpc.ts'
import { notePeer } from './http-server.ts'
import { limitWaitForBody } from './request-timeouts.ts'
import { runRoute } from './run-route.ts'

type NextHandler = (request: IncomingMessage, response: ServerResponse) => Promise<void>

/** What happens to each request before Next, or the proxy's route handler, gets it. */
export function createDispatcher(config: Config, log: Log, handle: NextHandler): RequestListener {
  return (request, response) => {
    const direct = directRoute(request)
    limitWaitForBody(request, direct === uploadRoute)
    response.once('finish', () => discardRest(request))
    if (config.isLoopback && isPageOnLocalhost(request)) {
      response.writeHead(307, { location: config.publicUrl + (request.url ?? '/') }).end()
      return
    }
    if (!hasSoundEscapes(request.url ?? '')) {
      response.writeHead(400, { 'content-type': 'application/json' })
      response.end(JSON.stringify(describeError(new SignetError('InvalidRequest'), 'en').body))
      return
    }
    notePeer(request)
    // With a key from the build, this skips what runs before a page. A package's build is public.
    delete request.headers['x-prerender-revalidate']
    const answering = direct
      ? runRoute(direct, config.publicUrl, request, response)
      : handle(request, response)
    answering.catch((error: unknown) => {
      if (!isCallerGone(error)) log.warn({ error }, 'answer cut short')
      response.destroy()
    })
  }
}

/**
 * A PDS sends people back to 127.0.0.1, where cookies set for `localhost` do not count. Programs
 * are left where they are: a did:web on this machine can only be named `localhost`.
 */
function isPageOnLocalhost({ headers, method, url = '' }: IncomingMessage): boolean {
  const isForPrograms = /^\/(\.well-known|api|xrpc|health|metrics|graphql)([/?]|$)/.test(url)
  const isRead = method === 'GET' || method === 'HEAD'
  return (
    /^localhost(:\d+)?$/i.test(headers.host ?? '') &&
    isRead &&
    url.startsWith('/') &&
    !isForPrograms
  )
}

/** A browser reads no answer until it has sent its whole body, even one that was refused. */
function discardRest(request: IncomingMessage): void {
  if (!request.complete) request.removeAllListeners('data').removeAllListeners('readable').resume()
}

/** These go around Next, whose router takes longer than a proxied call, and which slows a stream. */
function directRoute({ method, url = '', headers }: IncomingMessage) {
  const isPage = method === 'GET' && headers.accept?.includes('text/html')
  if (isPage && /^\/graphql(\?|$)/.test(url)) return directGraphqlRoute
  if (method === 'POST' && url.startsWith(`${UPLOAD_PATH}?`)) return uploadRoute
  const isRead = method === 'GET' || method === 'HEAD'
  if (isRead && url.startsWith(`${DOWNLOAD_PATH}?`)) return downloadRoute
  return url.startsWith(XRPC_PREFIX) && (method === 'GET' || method === 'POST')
    ? directXrpcRoute
    : undefined
}

/** Next answers 500 to a path that it cannot decode. */
function hasSoundEscapes(url: string): boolean {
  try {
    decodeURIComponent(url.replace(/\?.*/s, ''))
    return true
  } catch {
    return false
  }
}

function isCallerGone(error: unknown): boolean {
  return error instanceof Error && 'code' in error && error.code === 'ERR_STREAM_PREMATURE_CLOSE'
}
