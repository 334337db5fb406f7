import { loadConfig, type Environment } from '#lib/platform/config/config.ts'
import type { Services } from './services.ts'

/** Next loads a module once per bundle, while a process must have one set of services. */
const slot = globalThis as { signetServices?: Promise<Services> }

/** This process's services, built and set to work on the first call. */
export function currentServices(env: Environment = process.env): Promise<Services> {
  return (slot.signetServices ??= build(env))
}

async function build(env: Environment): Promise<Services> {
  const config = loadConfig(env)
  const { createServices } = await import('./services.ts')
  const services = await createServices(config)
  if (config.index.hasJobsInApp) services.indexer.startJobs()
  // On Postgres, `signet index` follows the streams. No second process can open the embedded database.
  if (!config.databaseUrl) services.indexer.startStreams()
  return services
}
