import { setKeepAlive, type KeepAlive } from '#lib/platform/after-response.ts'
import type { Config } from '#lib/platform/config/config.ts'
import { loadConfig, type Environment } from '#lib/platform/config/load-config.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { createLog } from '#lib/platform/log.ts'
import type { ProcessOptions } from '#lib/platform/platform.ts'
import { slot } from './current.ts'
import type { Services } from './services.ts'

/** Builds this process's services and sets them to work, unless that has been done. */
export async function startServices(env: Environment = process.env): Promise<Services> {
  return (slot.signetServices ??= build(loadConfig(env)))
}

/**
 * Next never repeats a start that threw, and a serverless host keeps such a process in use. So only wrong
 * settings throw here: after any other failure, the next request starts the services again.
 */
export async function startServicesOnDemand(keepAlive?: KeepAlive): Promise<void> {
  if (slot.signetServices) return
  setKeepAlive(keepAlive)
  const config = loadConfig(process.env)
  // Lines that waited for a batch would stay in a paused process.
  const log = createLog(config.logLevel, process.stdout)
  const start = () =>
    (slot.signetServices ??= build(config, { log }).catch((cause: unknown) => {
      slot.signetServices = undefined
      log.error({ error: cause }, 'start failed')
      throw new SignetError('StoreUnavailable', {}, { cause })
    }))
  slot.signetStartAgain = start
  await Promise.allSettled([start()])
}

async function build(config: Config, options?: ProcessOptions): Promise<Services> {
  const { createServices } = await import('./services.ts')
  const services = await createServices(config, options)
  if (config.index.hasJobsInApp) {
    services.indexer.startJobs()
    services.locations.startJobs()
  }
  // On Postgres, `signet index` follows the streams. No second process can open the embedded database.
  if (!config.databaseUrl) services.indexer.startStreams()
  return services
}
