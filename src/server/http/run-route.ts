import type { IncomingMessage, ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import type { ReadableStream as NodeWebStream } from 'node:stream/web'
import type { Reply } from '#lib/platform/http/held-answer.ts'
import { SECURITY_HEADERS } from '#lib/platform/http/security-headers.ts'
import { XRPC_PREFIX } from '../routes/xrpc.ts'

/** Runs a GET or POST route handler on a Node request, as Next would. Its signal aborts if the caller hangs up. */
export async function runRoute(
  handler: (request: Request) => Promise<Reply>,
  origin: string,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<void> {
  const init = {
    // The proxy never looks at it, and a request that follows a signal is slow to make and to collect.
    signal: incoming.url?.startsWith(XRPC_PREFIX) ? undefined : hangUpSignal(outgoing),
    method: incoming.method,
    // Node has already joined repeated headers, except for one that only answers carry.
    headers: incoming.headers as Record<string, string>,
    body: incoming.method === 'POST' ? (Readable.toWeb(incoming) as ReadableStream) : undefined,
    duplex: 'half',
  }
  const response = await handler(new Request(origin + (incoming.url ?? ''), init))

  for (const [name, value] of Object.entries(SECURITY_HEADERS)) outgoing.setHeader(name, value)
  outgoing.setHeaders(response.headers)
  if ('content' in response) return void outgoing.end(response.content)
  outgoing.statusCode = response.status

  // JSON is in memory already, and goes out in one write. Only blobs and files are streams.
  const isJson = response.headers.get('content-type')?.startsWith('application/json')
  const isFile = response.headers.has('content-disposition')
  if ((isJson && !isFile) || !response.body) outgoing.end(await response.bytes())
  else await pipeline(Readable.fromWeb(response.body as NodeWebStream), outgoing)
}

function hangUpSignal(outgoing: ServerResponse): AbortSignal {
  const hangUp = new AbortController()
  outgoing.once('close', () => outgoing.writableFinished || hangUp.abort())
  return hangUp.signal
}
