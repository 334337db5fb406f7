import type { Instrumentation } from 'next'
import type { PageRoute } from '#server/pages/page-routes.ts'

/** On hosts that run the app without Signet's server, this builds the services before any request. */
export async function register(): Promise<void> {
  if (process.env.NEXT_RUNTIME !== 'nodejs') return
  const { watchApp } = await import('#server/http/inside-next.ts')
  // The build fills this in: see `next.config.ts`.
  watchApp(JSON.parse(process.env.SIGNET_ROUTES as string) as PageRoute[], process.env)
  const { startServicesOnDemand } = await import('#server/start.ts')
  const { keepAliveThroughNext } = await import('#server/keep-alive.ts')
  await startServicesOnDemand(keepAliveThroughNext)
}

export const onRequestError: Instrumentation.onRequestError = async (error, _request, context) => {
  if (process.env.NEXT_RUNTIME !== 'nodejs') return
  const { logUncaught } = await import('#server/http/inside-next.ts')
  await logUncaught(error, context.routePath)
}
