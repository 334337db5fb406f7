import { loadConfig, type Environment } from '#lib/platform/config/load-config.ts'
import { createLog } from '#lib/platform/log.ts'
import { currentServices, slot } from '../current.ts'
import type { PageRoute } from '../pages/page-routes.ts'
import { nameAppRoute, noteAppRoutes } from './route-names.ts'
import { watchOthersRequests } from './watch-requests.ts'

/** Runs as Next starts, before any services are built on demand. */
export function watchApp(routes: PageRoute[], env: Environment): void {
  noteAppRoutes(routes)
  // Signet's own server has built the services by now, and watches its requests itself.
  if (slot.signetServices) return
  const config = loadConfig(env)
  watchOthersRequests({ config, log: createLog(config.logLevel), nameRoute: nameAppRoute })
}

/** Next prints a page's error too, but as plain text and without the request's id. */
export async function logUncaught(error: unknown, route: string): Promise<void> {
  const { log } = await currentServices()
  const digest = error instanceof Error && 'digest' in error ? error.digest : undefined
  log.error({ error, route, digest }, 'request failed')
}
