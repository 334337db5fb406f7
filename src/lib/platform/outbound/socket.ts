import { on, once } from 'node:events'
import { WebSocket } from 'ws'
import { findSignetError, SignetError } from '../errors.ts'
import type { OutboundPolicy } from './policy.ts'

export interface Socket extends Disposable {
  /** The connection is paused while they are not being read, so a slow reader holds little. */
  messages: AsyncIterable<Buffer>
  send(text: string): void
}

interface Options {
  signal: AbortSignal
  /** For a host that outside data names. One that the operator named needs none. */
  policy?: OutboundPolicy
  headers?: Record<string, string>
}

const MAX_MESSAGE_BYTES = 8 * 1024 * 1024
const HELD_MESSAGES = 64
const PING_MS = 20_000

export async function openSocket(url: URL, { signal, policy, headers }: Options): Promise<Socket> {
  const { host } = url
  if (policy && !policy.allows(new URL(url.href.replace(/^ws/, 'http')))) {
    throw new SignetError('HostNotAllowed', { host })
  }
  signal.throwIfAborted()
  const socket = new WebSocket(url, {
    headers: { 'user-agent': 'Signet', ...headers },
    lookup: policy?.lookup,
    maxPayload: MAX_MESSAGE_BYTES,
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
  return {
    messages: (async function* () {
      for await (const [data] of incoming) yield data as Buffer
    })(),
    send: (text) => socket.send(text, () => undefined),
    [Symbol.dispose]: close,
  }
}
