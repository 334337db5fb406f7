import { createServer, type IncomingMessage, type RequestListener } from 'node:http'
import { createGraphqlSocket } from '#lib/index/graphql/socket.ts'
import type { Environment } from '#lib/platform/config/load-config.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { identifyCaller } from '../caller.ts'
import { directGraphqlRoute } from '../routes/graphql.ts'
import { healthRoute, liveRoute } from '../routes/health.ts'
import { metricsRoute } from '../routes/metrics.ts'
import { allowAnySite, forAnySite } from '../routes/route.ts'
import { startServices } from '../start.ts'
import { notePeer, startListening, untilTerminated } from './http-server.ts'
import { OTHER_ROUTE } from './route-names.ts'
import { runRoute } from './run-route.ts'
import { watchRequests } from './watch-requests.ts'

const ROUTES = new Map([
  ['/graphql', directGraphqlRoute],
  ['/health', healthRoute],
  ['/health/live', liveRoute],
  ['/metrics', metricsRoute],
])

const unknownRoute = forAnySite(() => {
  throw new SignetError('NotFound')
})

const pathOf = (url = '') => url.replace(/\?.*/s, '')

/** Any site can open a socket, so its cookie is not read. */
const forwardedBy = ({ headers }: IncomingMessage) =>
  new Headers({ 'x-forwarded-for': String(headers['x-forwarded-for']) })

/** Follows the streams and serves GraphQL, also over WebSockets, until the process is told to stop. */
export async function runIndexProcess(settings: Environment): Promise<void> {
  const services = await startServices(settings)
  const { config, log, indexer } = services
  const sockets = createGraphqlSocket(await services.graphql(), {
    addressOf: (upgrade) => services.clientAddress(forwardedBy(upgrade)),
    admit: (upgrade) => identifyCaller(services, forwardedBy(upgrade)).admitLookup(),
  })

  const server = createServer({
    keepAliveTimeout: 65_000,
    // The second path is the one that Hyperindex's clients use.
    shouldUpgradeCallback: ({ url }) => ['/graphql', '/graphql/ws'].includes(pathOf(url)),
  })
  const answer: RequestListener = (request, response) => {
    notePeer(request)
    const handler =
      request.method === 'OPTIONS'
        ? () => Promise.resolve(allowAnySite())
        : (ROUTES.get(pathOf(request.url)) ?? unknownRoute)
    runRoute(handler, config.publicUrl, request, response).catch(() => response.destroy())
  }
  const nameRoute = (path: string) => (ROUTES.has(path) ? path : OTHER_ROUTE)
  server.on('request', watchRequests({ config, log, nameRoute }, answer))
  server.on('upgrade', (request, socket, head) => {
    notePeer(request)
    sockets.upgrade(request, socket, head)
  })

  try {
    const { port } = config.index
    const stop = await startListening(server, {
      host: config.listenHost,
      port,
      setting: 'INDEX_PORT',
    })
    indexer.startJobs()
    services.locations.startJobs()
    indexer.startStreams()
    log.info({ port, streams: indexer.streamNames }, 'ready')
    await untilTerminated()
    await Promise.all([indexer.stop(), sockets.close(), stop()])
  } finally {
    await services.close()
  }
}
