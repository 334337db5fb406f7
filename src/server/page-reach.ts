import type { Config } from '#lib/platform/config/config.ts'
import type { PageReach } from '#lib/platform/http/page-policy.ts'

const WALLETCONNECT: PageReach = {
  connect: ['wss://relay.walletconnect.org'],
  // It tells the wallet which site is really asking.
  frame: ['https://verify.walletconnect.org'],
}

/** The other sites that a page's scripts may reach. Most pages reach none. */
export function reachOf(path: string, config: Config): PageReach {
  return path === '/settings/wallet' && config.walletConnectProjectId ? WALLETCONNECT : {}
}
