import { setTimeout as sleep } from 'node:timers/promises'
import type { AtprotoDid } from '@atproto/did'
import type { Directory } from '#lib/network/directory/directory.ts'
import type { RepoQuery } from '#lib/network/repo/pager.ts'
import { withDeadline } from '#lib/platform/deadline.ts'
import { hasCode, SignetError } from '#lib/platform/errors.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import {
  buffer,
  type Bounds,
  type OutboundClient,
  type StreamedAnswer,
} from '#lib/platform/outbound/client.ts'
import { parseAnswer, toFailure, toRequest, type XrpcCall } from '#lib/platform/outbound/xrpc.ts'
import { withPriority } from '#lib/platform/request-context.ts'

export interface ExportDependencies {
  directory: Pick<Directory, 'locate'>
  outbound: Pick<OutboundClient, 'stream'>
}

/** One export's requests to a PDS, one at a time and past the reader's cache. */
export interface PdsDownload {
  /** The body is read at the pace of whoever is downloading. */
  open(call: XrpcCall, maxBytes: number): Promise<StreamedAnswer>
  query: RepoQuery
  /** Cancelling the stream hangs up on the PDS, and a failure of `chunks` errors the stream. */
  toStream(chunks: AsyncIterator<Uint8Array, void>): ReadableStream<Uint8Array>
}

const ANSWER_MS = 60_000
const DOWNLOAD_MS = 12 * 60 * 60_000
const TURN_MS = 15 * 60_000
const RATE_LIMIT = { waits: 3, longestMs: 310_000 }

export async function startDownload(
  deps: ExportDependencies,
  did: AtprotoDid,
): Promise<PdsDownload> {
  const { pds } = await deps.directory.locate({ did })
  const stop = new AbortController()
  let current: StreamedAnswer | undefined
  let isStreaming = false

  async function ask(url: URL, bounds: Bounds): Promise<StreamedAnswer> {
    stop.signal.throwIfAborted()
    // Some hosts send large reads on to their storage.
    const sending = deps.outbound.stream(url, { redirect: 'follow' }, bounds)
    try {
      const late = () => new SignetError('HostUnavailable', { host: url.host })
      current = await withDeadline(sending, ANSWER_MS, late)
      stop.signal.throwIfAborted()
      return current
    } catch (error) {
      void Promise.allSettled([sending.then((answer) => answer.cancel())])
      throw error
    }
  }

  /** Gives way to everyone else at the same host, for as long as the host's budget says. */
  async function askInTurn(url: URL, bounds: Bounds): Promise<StreamedAnswer> {
    for (const deadline = Date.now() + TURN_MS; ;) {
      try {
        return await withPriority('bulk', () => ask(url, bounds))
      } catch (error) {
        if (!hasCode(error, 'HostBudgetSpent')) throw error
        const pauseMs = pauseAskedFor(new Headers(error.headers))
        if (Date.now() + pauseMs > deadline) throw error
        await sleep(pauseMs, undefined, { signal: stop.signal })
      }
    }
  }

  async function send(call: XrpcCall, bounds: Bounds, waits = 0): Promise<StreamedAnswer> {
    const { url } = toRequest(pds, call)
    // Until the download starts, a person is waiting, and is told at once if it cannot.
    const answer = await (isStreaming ? askInTurn(url, bounds) : ask(url, bounds))
    if (answer.status === 200) return answer

    const refusal = await readSmall(answer)
    // The budget knows neither `getRepo`'s own limit nor one that a host does not announce.
    const pauseMs = refusal.status === 429 && isStreaming ? pauseAskedFor(refusal.headers) : NaN
    if (!(pauseMs <= RATE_LIMIT.longestMs) || waits === RATE_LIMIT.waits) throw toFailure(refusal)
    await sleep(pauseMs, undefined, { signal: stop.signal })
    return send(call, bounds, waits + 1)
  }

  return {
    open: (call, maxBytes) => send(call, { maxBytes, timeoutMs: DOWNLOAD_MS }),

    async query(schema, call) {
      const answer = await send(call, { maxBytes: LIMITS.answerBytes, timeoutMs: ANSWER_MS })
      return parseAnswer(schema, await buffer(answer))
    },

    toStream(chunks) {
      isStreaming = true
      return new ReadableStream({
        async pull(controller) {
          const next = await chunks.next()
          if (stop.signal.aborted) return
          if (next.done) controller.close()
          else controller.enqueue(next.value)
        },
        async cancel() {
          stop.abort()
          current?.cancel()
          await Promise.allSettled([chunks.return?.()])
        },
      })
    },
  }
}

/** A refusal comes under the size limit of the download, which is far too much to hold. */
async function readSmall(answer: StreamedAnswer) {
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of answer.body) {
    if ((size += chunk.length) > LIMITS.jsonBytes) break
    chunks.push(chunk)
  }
  return { ...answer, body: Buffer.concat(chunks) }
}

/** `NaN` when the host does not say. */
function pauseAskedFor(headers: Headers): number {
  const after = headers.get('retry-after')
  if (after !== null) return Number(after) * 1000
  return Math.max(1000, Number(headers.get('ratelimit-reset') ?? NaN) * 1000 - Date.now())
}
