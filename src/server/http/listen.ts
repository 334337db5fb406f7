import { createServer } from 'node:http'
import next from 'next'
import type { Services } from '../services.ts'
import { createDispatcher } from './dispatch.ts'
import { startListening } from './http-server.ts'
import { cachePages } from './page-cache/page-cache.ts'
import { SERVER_TIMEOUTS } from './request-timeouts.ts'
import { nameAppRoute } from './route-names.ts'
import { watchRequests } from './watch-requests.ts'

/**
 * Serves the Next app, and gives back the function that stops it. Signet owns the HTTP server
 * because a route handler cannot see who connected, and `next start` takes a caller's word for it.
 */
export async function listen(
  services: Services,
  { dir, isDev }: { dir: string; isDev: boolean },
): Promise<() => Promise<void>> {
  const { config, log } = services
  const { port, listenHost: host } = config
  // Only hot reloading upgrades a connection. Next would leave any other upgrade unanswered.
  const server = createServer({
    ...SERVER_TIMEOUTS,
    keepAliveTimeout: 65_000,
    shouldUpgradeCallback: () => isDev,
  })
  const app = next({ dev: isDev, dir, port, hostname: host, httpServer: server })
  await app.prepare()
  const handle = isDev ? app.getRequestHandler() : cachePages(services, app.getRequestHandler())
  const dispatch = createDispatcher(config, log, handle)
  server.on('request', watchRequests({ config, log, nameRoute: nameAppRoute }, dispatch))
  const stop = await startListening(server, { host, port, setting: 'PORT' })

  return async () => {
    await stop(isDev ? 0 : undefined)
    await app.close()
  }
}
