import { createBlobCopies } from '#lib/index/store/blob-copies.ts'
import { createNetwork } from '#lib/network/network.ts'
import { loadConfig } from '#lib/platform/config/load-config.ts'
import { openPlatform } from '#lib/platform/platform.ts'
import { wireServices } from '#server/services.ts'

/** Signet's services in this process. `deps` is what they stand on, for a test that looks beneath them. */
export async function openServices(settings) {
  const platform = await openPlatform(loadConfig(settings))
  const network = createNetwork(platform.config, platform.log, platform.hostBudget)
  const services = await wireServices(platform, network)
  return {
    services,
    deps: {
      ...platform,
      ...network,
      validator: services.records.validator,
      blobCopies: createBlobCopies(platform),
    },
  }
}
