import { pipeline, type Readable } from 'node:stream'
import { createGunzip } from 'node:zlib'
import { Agent, type Dispatcher } from 'undici'
import { startTimeout } from '../deadline.ts'
import { hostCalled } from '../diagnostics.ts'
import { findSignetError, SignetError } from '../errors.ts'
import { formatBytes } from '../limits.ts'
import type { HostBudget } from './budget/host-budget.ts'
import { createConnector } from './connector.ts'
import type { OutboundPolicy } from './policy.ts'
import { receiveWhole } from './receive-whole.ts'

export interface Bounds {
  maxBytes: number
  /** For the whole exchange, body included. */
  timeoutMs: number
}

export interface OutboundRequest {
  method?: string
  headers?: Record<string, string>
  body?: Uint8Array<ArrayBuffer> | Readable
  /** Redirects are not followed unless this says so, and then with a plain GET. */
  redirect?: 'follow'
}

export interface Answer<Body = Uint8Array<ArrayBuffer>> {
  host: string
  status: number
  headers: Headers
  body: Body
}

export interface StreamedAnswer extends Answer<AsyncGenerator<Uint8Array, void>> {
  /** Hangs up on the host, also while a read is waiting for it. */
  cancel(): void
}

/**
 * The one way out to other hosts. Whatever goes wrong is a `SignetError` that names the host:
 * `HostNotAllowed`, `HostBudgetSpent`, `HostUnavailable` or `AnswerTooLarge`.
 */
export interface OutboundClient {
  /** The verdict on a URL as written. Its addresses are judged only when connecting. */
  assertAllowed(url: URL): void
  request(url: URL, request: OutboundRequest, bounds: Bounds): Promise<Answer>
  stream(url: URL, request: OutboundRequest, bounds: Bounds): Promise<StreamedAnswer>
  /** The same client in the shape that libraries ask for. */
  asFetch(bounds: Bounds): typeof fetch
}

type Head = Pick<Dispatcher.ResponseData, 'statusCode' | 'headers'>

const BODILESS_STATUSES = [204, 205, 304]
const REDIRECT_STATUSES = [301, 302, 303, 307, 308]
const MAX_REDIRECTS = 5

/**
 * It talks to undici directly and not through `fetch`, which costs more than the proxy can spare,
 * and which Next replaces with a caching one that cannot send a body twice.
 */
export function createOutboundClient(
  policy: OutboundPolicy,
  onRequest?: () => void,
  budget?: HostBudget,
): OutboundClient {
  const agent = new Agent({ allowH2: false, connect: createConnector(policy) })

  function assertAllowed(url: URL): void {
    if (!policy.allows(url)) throw new SignetError('HostNotAllowed', { host: url.host })
  }

  /** Every call crosses this, and so does each redirect that it follows. */
  async function exchange<Received extends Head>(
    url: URL,
    request: OutboundRequest,
    transport: (options: Dispatcher.DispatchOptions) => Promise<Received>,
  ): Promise<Received> {
    assertAllowed(url)
    const { host, origin } = url
    const { method = 'GET', body } = request
    const headers = { 'user-agent': 'Signet', 'accept-encoding': 'gzip', ...request.headers }
    const settle = await budget
      ?.admit(url, method, 'authorization' in headers)
      .catch((error: unknown) => {
        hostCalled.publish({ host, status: 'held' })
        throw error
      })
    onRequest?.()

    const path = url.pathname + url.search
    const sentAt = performance.now()
    let response: Received | undefined
    try {
      return (response = await transport({ origin, path, method, headers, body }))
    } finally {
      settle?.(response)
      const seconds = (performance.now() - sentAt) / 1000
      hostCalled.publish({ host, status: response?.statusCode ?? 'failed', seconds })
    }
  }

  async function send(
    url: URL,
    request: OutboundRequest,
    signal: AbortSignal,
    hops = 0,
  ): Promise<Dispatcher.ResponseData> {
    const { redirect } = request
    const response = await exchange(url, request, (options) =>
      agent.request({ ...options, signal }),
    )
    const { location } = response.headers
    const isRedirect =
      REDIRECT_STATUSES.includes(response.statusCode) && typeof location === 'string'
    if (!redirect || !isRedirect || hops === MAX_REDIRECTS) return response
    await response.body.dump()
    return send(new URL(location, url), { redirect }, signal, hops + 1)
  }

  const stream: OutboundClient['stream'] = async (url, request, { maxBytes, timeoutMs }) => {
    const { host } = url
    const { tooLarge, explain } = failuresOf(host, maxBytes)

    // `AbortSignal.timeout` would fire, and build an error, long after every call that went well.
    const expiry = new AbortController()
    const expire = () => expiry.abort(new Error(`No answer in ${timeoutMs} ms`))
    const stopTimeout = startTimeout(timeoutMs, expire, { ref: false })

    async function* chunksOf(body: AsyncIterable<Uint8Array>) {
      let size = 0
      try {
        for await (const chunk of body) {
          if ((size += chunk.length) > maxBytes) throw tooLarge()
          yield chunk
        }
      } catch (cause) {
        throw explain(cause)
      } finally {
        stopTimeout()
      }
    }

    try {
      const response = await send(url, request, expiry.signal)
      const headers = toHeaders(response.headers)
      const body = decoded(response.body, headers)
      if (Number(headers.get('content-length')) > maxBytes) {
        body.destroy()
        throw tooLarge()
      }
      return {
        host,
        status: response.statusCode,
        headers,
        body: chunksOf(body),
        cancel: () => expiry.abort(),
      }
    } catch (cause) {
      stopTimeout()
      throw explain(cause)
    }
  }

  const request: OutboundClient['request'] = async (url, wanted, bounds) => {
    if (wanted.redirect) return buffer(await stream(url, wanted, bounds))
    const { host } = url
    const { tooLarge, explain } = failuresOf(host, bounds.maxBytes)
    try {
      const { statusCode, headers, body } = await exchange(url, wanted, (options) =>
        receiveWhole(agent, options, { ...bounds, tooLarge }),
      )
      return { host, status: statusCode, headers: toHeaders(headers), body }
    } catch (cause) {
      throw explain(cause)
    }
  }

  return {
    assertAllowed,
    stream,
    request,
    asFetch: (bounds) => async (input, init) => {
      const wanted = new Request(input, init)
      const { method } = wanted
      const headers = Object.fromEntries(wanted.headers)
      const body = wanted.body ? await wanted.bytes() : undefined
      const answer = await request(new URL(wanted.url), { method, headers, body }, bounds)
      return new Response(BODILESS_STATUSES.includes(answer.status) ? null : answer.body, answer)
    },
  }
}

export async function buffer({ host, status, headers, body }: StreamedAnswer): Promise<Answer> {
  const chunks: Uint8Array[] = []
  for await (const chunk of body) chunks.push(chunk)
  return { host, status, headers, body: Buffer.concat(chunks) }
}

function failuresOf(host: string, maxBytes: number) {
  return {
    tooLarge: () => new SignetError('AnswerTooLarge', { host, ...formatBytes(maxBytes) }),
    explain: (cause: unknown) =>
      findSignetError(cause) ?? new SignetError('HostUnavailable', { host }, { cause }),
  }
}

function toHeaders(received: Head['headers']): Headers {
  const headers = new Headers()
  for (const [name, value] of Object.entries(received)) headers.set(name, String(value))
  return headers
}

/** An error stays on the stream for its reader. Unheard before that starts, it would end the process. */
function decoded(body: Readable, headers: Headers): Readable {
  const ignore = () => undefined
  const isGzip = headers.get('content-encoding') === 'gzip'
  return (isGzip ? pipeline(body, createGunzip(), ignore) : body).on('error', ignore)
}
