import { rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { lockFolder } from '#lib/platform/folder-lock.ts'

const LABELER_PORT = 2587

export function readNetworkFlags() {
  const { values } = parseArgs({
    options: {
      fresh: { type: 'boolean', default: false },
      'free-ports': { type: 'boolean', default: false },
      dir: { type: 'string', default: '.sandbox' },
    },
  })
  return { fresh: values.fresh, freePorts: values['free-ports'], dir: resolve(values.dir) }
}

/** Starts the network in the folder that the flags name. It stops along with `stack`. */
export async function startLocalNetwork(
  stack: AsyncDisposableStack,
  flags: ReturnType<typeof readNetworkFlags>,
) {
  // Claimed first: `--fresh` must not delete the state of a network that is running.
  stack.defer(lockFolder(flags.dir, 'To run a second one, add "-- --dir <folder> --free-ports".'))
  const networkDir = join(flags.dir, 'signet-network')
  const appDir = join(flags.dir, 'signet-app')
  if (flags.fresh) {
    for (const dir of [networkDir, appDir, `${appDir}.new`]) {
      rmSync(dir, { recursive: true, force: true })
    }
  }

  console.error('Starting the local network…')
  const { startNetwork } = await import('#sandbox/network.ts')
  const network = stack.use(await startNetwork({ dir: networkDir, freePorts: flags.freePorts }))
  const { startLabeler } = await import('#sandbox/labeler/server.ts')
  const port = flags.freePorts ? 0 : LABELER_PORT
  const labeler = await startLabeler(stack, { dir: networkDir, host: network.one, port })
  const addresses = [
    ['PLC directory', network.plcUrl],
    ['PDS one', network.one.url],
    ['PDS two', network.two.url],
    ['Inbox', network.inboxUrl],
    ['Chain', network.chainUrl],
    ['Labeler', labeler.url],
    ['Accounts', `${network.settings.SANDBOX_ACCOUNTS.replaceAll(',', ', ')} (password: password)`],
  ] as const
  return {
    settings: {
      ...network.settings,
      METRICS_TOKEN: 'sandbox',
      RELAY_URL: network.relayUrl,
      LABELER_DIDS: labeler.did,
    },
    appDir,
    summary: addresses.map(([name, at]) => `  ${name.padEnd(15)}${at}`).join('\n'),
  }
}
