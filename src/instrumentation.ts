/** On hosts that run the app without Signet's server, this builds the services before any request. */
export async function register(): Promise<void> {
  if (process.env.NEXT_RUNTIME !== 'nodejs') return
  const { startServicesOnDemand } = await import('#server/start.ts')
  const { keepAliveThroughNext } = await import('#server/keep-alive.ts')
  await startServicesOnDemand(keepAliveThroughNext)
}
