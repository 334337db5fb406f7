import { AsyncLocalStorage } from 'node:async_hooks'
import { once } from 'node:events'
import {
  createServer,
  get,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type ServerResponse,
} from 'node:http'
import { duplexPair } from 'node:stream'
import { buffer } from 'node:stream/consumers'

export type NextHandler = (request: IncomingMessage, response: ServerResponse) => Promise<void>

export interface NextAnswer {
  status: number
  headers: IncomingHttpHeaders
  body: Buffer
}

/** These describe one connection or one request, and not the page. */
const OWN_HEADERS = [
  'connection',
  'keep-alive',
  'transfer-encoding',
  'content-length',
  'date',
  'x-request-id',
  'server-timing',
]

/**
 * Sends Next a GET of Signet's own making, and gives the whole answer. It goes over a pair of
 * streams in memory, so Next gets a real request, which holds nothing but `headers`.
 */
export async function askNext(
  handle: NextHandler,
  path: string,
  headers: OutgoingHttpHeaders,
): Promise<NextAnswer> {
  const [near, far] = duplexPair()
  far.once('close', () => near.push(null))
  // In the caller's context, where it is noted what the page reads.
  const serve = AsyncLocalStorage.bind((request: IncomingMessage, response: ServerResponse) => {
    handle(request, response).catch((error: unknown) => near.destroy(error as Error))
  })
  createServer(serve).emit('connection', far)
  try {
    const asking = get({ path, headers, createConnection: () => near })
    const [answer] = (await once(asking, 'response')) as [IncomingMessage]
    // From here on, a failure also ends the answer's stream.
    asking.on('error', () => undefined)
    const kept = Object.entries(answer.headers).filter(([name]) => !OWN_HEADERS.includes(name))
    const body = await buffer(answer)
    return { status: answer.statusCode ?? 500, headers: Object.fromEntries(kept), body }
  } finally {
    near.destroy()
    far.destroy()
  }
}
