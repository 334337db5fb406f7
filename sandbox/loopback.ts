import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { Server, Socket } from 'node:net'
import { StartupError } from '#lib/platform/startup-error.ts'
import { sparePorts } from './spare-port.ts'

export const LOOPBACK = '127.0.0.1'

export function portInUse(port: number, cause: unknown): StartupError {
  return new StartupError(
    `Port ${port} is taken. Stop what is using it, or start a separate network with "-- --dir <folder> --free-ports".`,
    { cause },
  )
}

/** Listens on loopback only. Port 0 takes a free one; the port in use comes back. */
export async function listenOnLoopback(server: Server, wanted: number): Promise<number> {
  let refusal: unknown
  for await (const port of wanted === 0 ? sparePorts(LOOPBACK) : [wanted]) {
    try {
      await once(server.listen(port, LOOPBACK), 'listening')
      return port
    } catch (cause) {
      refusal = cause
    }
  }
  throw portInUse(wanted, refusal)
}

/** An HTTP server that stops along with `stack`. */
export async function serveHttp(
  stack: AsyncDisposableStack,
  port: number,
  listener?: RequestListener,
) {
  const server = createServer({ keepAliveTimeout: 90_000 }, listener)
  const bound = await listenOnLoopback(server, port)
  // The server's own list leaves out WebSockets.
  const sockets = new Set<Socket>()
  server.on('connection', (socket) =>
    sockets.add(socket.once('close', () => sockets.delete(socket))),
  )
  const hangUp = () => sockets.forEach((socket) => socket.destroy())
  stack.defer(async () => {
    const closed = once(server.close(), 'close')
    hangUp()
    await closed
  })
  return { server, port: bound, hangUp }
}

/** A port that nothing is listening on, for another program to take; `wanted` itself unless that is 0. */
export async function findPort(wanted = 0): Promise<number> {
  await using stack = new AsyncDisposableStack()
  return (await serveHttp(stack, wanted)).port
}
