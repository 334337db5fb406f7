import { once } from 'node:events'
import { createServer } from 'node:http'
import type { Socket } from 'node:net'
import { fileURLToPath } from 'node:url'
import next from 'next'
import type { Config } from '#lib/platform/config/config.ts'
import type { Log } from '#lib/platform/log.ts'
import { StartupError } from '#lib/platform/startup-error.ts'
import { createDispatcher } from './dispatch.ts'

const PROJECT_DIR = fileURLToPath(new URL('../..', import.meta.url))
const DRAIN_MS = 10_000

/**
 * Serves the Next app, and gives back the function that stops it. Signet owns the HTTP server
 * because a route handler cannot see who connected, and `next start` takes a caller's word for it.
 */
export async function listen(
  config: Config,
  log: Log,
  isDev: boolean,
): Promise<() => Promise<void>> {
  const { port, listenHost } = config
  // Only hot reloading upgrades a connection. Next would leave any other upgrade unanswered.
  const server = createServer({ keepAliveTimeout: 65_000, shouldUpgradeCallback: () => isDev })
  const app = next({ dev: isDev, dir: PROJECT_DIR, port, hostname: listenHost, httpServer: server })
  await app.prepare()
  server.on('request', createDispatcher(config, log, app.getRequestHandler()))

  // The server's own list leaves out upgraded connections, yet it waits for them to close.
  const sockets = new Set<Socket>()
  server.on('connection', (socket) =>
    sockets.add(socket.once('close', () => sockets.delete(socket))),
  )

  await once(server.listen(port, listenHost), 'listening').catch((cause: unknown) => {
    throw new StartupError(
      `Signet cannot listen on ${listenHost}:${port}. Set PORT to a free port.`,
      { cause },
    )
  })

  return async () => {
    const impatience = setTimeout(
      () => sockets.forEach((socket) => socket.destroy()),
      isDev ? 0 : DRAIN_MS,
    )
    const sweep = setInterval(() => server.closeIdleConnections(), 100)
    await once(server.close(), 'close')
    clearTimeout(impatience)
    clearInterval(sweep)
    await app.close()
  }
}
