import { on, once } from 'node:events'
import { WebSocket } from 'ws'
import { findSignetError, SignetError } from '../errors.ts'
import type { OutboundPolicy } from './policy.ts'

export interface Socket extends Disposable {
  /** The connection is paused while they are not being read, so a slow reader holds little. */
  messages: AsyncIterable<Buffer>
  /** How long its reader has been waiting for a message. 0 while it is busy with one. */
  quietMs(): number
  send(text: string): void
}

interface Options {
  signal: AbortSignal
  /** For a host that outside data names. One that the operator named needs none. */
  policy?: OutboundPolicy
  headers?: Record<string, string>
  maxBytes?: number
  /** The subprotocol to ask for. */
  protocol?: string
}

const MAX_MESSAGE_BYTES = 8 * 1024 * 1024
const HELD_MESSAGES = 16
const PING_MS = 20_000

export async function openSocket(
  url: URL,
  { signal, policy, headers, protocol, maxBytes = MAX_MESSAGE_BYTES }: Options,
): Promise<Socket> {
  const { host } = url
  if (policy && !policy.allows(new URL(url.href.replace(/^ws/, 'http')))) {
    throw new SignetError('HostNotAllowed', { host })
  }
  signal.throwIfAborted()
  const socket = new WebSocket(url, protocol, {
    headers: { 'user-agent': 'Signet', ...headers },
    lookup: policy?.lookup,
    maxPayload: maxBytes,
    handshakeTimeout: 10_000,
    perMessageDeflate: false,
  })
  // Readers hear of errors through their own listeners. One that comes after them must not end the process.
  socket.on('error', () => undefined)
  const incoming = on(socket, 'message', { signal, close: ['close'], highWaterMark: HELD_MESSAGES })

  // A connection that died without a word would otherwise look like a quiet one for ever.
  let isAlive = true
  for (const event of ['message', 'pong']) socket.on(event, () => (isAlive = true))
  const pinging = setInterval(() => {
    if (!isAlive && !socket.isPaused) return socket.terminate()
    isAlive = socket.isPaused
    if (socket.readyState === WebSocket.OPEN) socket.ping()
  }, PING_MS).unref()

  function close() {
    clearInterval(pinging)
    void incoming.return?.()
    socket.terminate()
  }

  await once(socket, 'open', { signal }).catch((cause: unknown) => {
    close()
    throw findSignetError(cause) ?? new SignetError('HostUnavailable', { host }, { cause })
  })
  let waitingSince: number | undefined
  return {
    messages: (async function* () {
      waitingSince = Date.now()
      for await (const [data] of incoming) {
        waitingSince = undefined
        yield data as Buffer
        waitingSince = Date.now()
      }
    })(),
    quietMs: () => (waitingSince === undefined ? 0 : Date.now() - waitingSince),
    send: (text) => socket.send(text, () => undefined),
    [Symbol.dispose]: close,
  }
}
