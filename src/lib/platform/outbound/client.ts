import { safeDispatchFetchWrap } from '@atproto-labs/fetch-node'
import { findSignetError, SignetError } from '../errors.ts'
import { formatBytes } from '../limits.ts'
import type { OutboundPolicy } from './policy.ts'

export interface Bounds {
  maxBytes: number
  /** For the whole exchange, body included. */
  timeoutMs: number
}

export interface OutboundRequest {
  method?: string
  headers?: HeadersInit
  body?: Uint8Array<ArrayBuffer>
  /** Redirects are not followed unless this says so. */
  redirect?: 'follow'
}

export interface Answer<Body = Uint8Array<ArrayBuffer>> {
  host: string
  status: number
  headers: Headers
  body: Body
}

/**
 * The one way out to other hosts. Whatever goes wrong is a `SignetError` that names the host:
 * `HostNotAllowed`, `HostUnavailable` or `AnswerTooLarge`.
 */
export interface OutboundClient {
  /** The verdict on a URL as written. Its addresses are judged only when connecting. */
  assertAllowed(url: URL): void
  request(url: URL, request: OutboundRequest, bounds: Bounds): Promise<Answer>
  stream(
    url: URL,
    request: OutboundRequest,
    bounds: Bounds,
  ): Promise<Answer<AsyncGenerator<Uint8Array, void>>>
  /** The same client in the shape that libraries ask for. */
  asFetch(bounds: Bounds): typeof fetch
}

const BODILESS_STATUSES = [204, 205, 304]

/**
 * Create it before Next starts. Next replaces `globalThis.fetch` with a caching one, which would
 * repeat a DPoP-bound answer and cannot send a body twice.
 */
export function createOutboundClient(policy: OutboundPolicy): OutboundClient {
  function assertAllowed(url: URL): undefined {
    if (!policy.allows(url)) throw new SignetError('HostNotAllowed', { host: url.host })
  }
  const guardedFetch = safeDispatchFetchWrap({
    fetch: globalThis.fetch,
    checkUrl: assertAllowed,
    lookup: policy.lookup,
  })

  const stream: OutboundClient['stream'] = async (url, request, { maxBytes, timeoutMs }) => {
    const { host } = url
    const tooLarge = () => new SignetError('AnswerTooLarge', { host, ...formatBytes(maxBytes) })
    const explain = (cause: unknown) =>
      findSignetError(cause) ?? new SignetError('HostUnavailable', { host }, { cause })

    async function* chunksOf(response: Response) {
      let size = 0
      try {
        for await (const chunk of response.body ?? []) {
          if ((size += chunk.length) > maxBytes) throw tooLarge()
          yield chunk
        }
      } catch (cause) {
        throw explain(cause)
      }
    }

    try {
      // The dispatcher never sees a `data:` or `blob:` URL.
      assertAllowed(url)
      const signal = AbortSignal.timeout(timeoutMs)
      const response = await guardedFetch(url, { redirect: 'manual', ...request, signal })
      const { status, headers } = response
      if (Number(headers.get('content-length')) > maxBytes) {
        await response.body?.cancel()
        throw tooLarge()
      }
      return { host, status, headers, body: chunksOf(response) }
    } catch (cause) {
      throw explain(cause)
    }
  }

  const request: OutboundClient['request'] = async (...call) => buffer(await stream(...call))

  return {
    assertAllowed,
    stream,
    request,
    asFetch: (bounds) => async (input, init) => {
      const wanted = new Request(input, init)
      const { method, headers } = wanted
      const body = wanted.body ? await wanted.bytes() : undefined
      const answer = await request(new URL(wanted.url), { method, headers, body }, bounds)
      return new Response(BODILESS_STATUSES.includes(answer.status) ? null : answer.body, answer)
    },
  }
}

export async function buffer(answer: Answer<AsyncIterable<Uint8Array>>): Promise<Answer> {
  const chunks: Uint8Array[] = []
  for await (const chunk of answer.body) chunks.push(chunk)
  return { ...answer, body: Buffer.concat(chunks) }
}
