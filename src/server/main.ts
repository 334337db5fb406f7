import { parseArgs } from 'node:util'
import { readEnvFile } from '#lib/platform/config/env-file.ts'
import { StartupError } from '#lib/platform/startup-error.ts'
import { currentServices } from './current.ts'
import { untilTerminated } from './http-server.ts'
import { listen } from './listen.ts'

const { values: flags } = parseArgs({
  options: { dev: { type: 'boolean', default: false }, settings: { type: 'string' } },
})

try {
  const fromFile = flags.settings ? readEnvFile(flags.settings) : {}
  const services = await currentServices({ ...fromFile, ...process.env })
  const { config, log } = services
  const stopListening = await listen(config, log, flags.dev)
  log.info({ url: config.publicUrl }, 'ready')

  await untilTerminated()
  // Subscriptions end with the indexer, and the server waits for them.
  await Promise.all([services.indexer.stop(), stopListening()])
  await services.close()
  process.exit(0)
} catch (error) {
  console.error(error instanceof StartupError ? error.explain() : error)
  process.exit(1)
}
