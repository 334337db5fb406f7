import { loadConfig } from '#lib/platform/config/config.ts'
import { createServices } from '#server/services.ts'

// The app as a confidential client, with loopback open, which no setting allows on an https address.
const services = await createServices({ ...loadConfig(process.env), sandbox: { accounts: [] } })
services.indexer.startJobs()
globalThis.signetServices = Promise.resolve(services)
await import('#server/main.ts')
