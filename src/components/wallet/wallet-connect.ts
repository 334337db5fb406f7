import { UniversalProvider } from '@walletconnect/universal-provider'
import { renderSVG } from 'uqr'
import type { EIP1193Provider } from 'viem'

export interface Pairing {
  uri: string
  /** The URI as a QR code, in a data URL. */
  picture: string
}

interface Options {
  projectId: string
  chainIds: number[]
  onPairing: (pairing: Pairing) => void
}

/** The library wants one client for each page. */
let client: ReturnType<typeof UniversalProvider.init> | undefined

/** Pairs with a wallet on another device, asking to sign typed data and for nothing else. */
export async function pairWallet({ projectId, chainIds, onPairing }: Options) {
  const provider = await (client ??= UniversalProvider.init({
    projectId,
    metadata: { name: 'Signet', description: '', url: origin, icons: [`${origin}/icon.svg`] },
    telemetryEnabled: false,
    logger: 'silent',
  }))
  if (provider.session) await provider.disconnect()

  const show = (uri: string) =>
    onPairing({
      uri,
      picture: `data:image/svg+xml,${encodeURIComponent(renderSVG(uri, { border: 3 }))}`,
    })
  provider.once('display_uri', show)
  try {
    const eip155 = {
      chains: chainIds.map((id) => `eip155:${id}`),
      methods: ['eth_signTypedData_v4', 'wallet_switchEthereumChain'],
      events: ['accountsChanged', 'chainChanged'],
    }
    await provider.connect({ optionalNamespaces: { eip155 } })
  } finally {
    provider.off('display_uri', show)
  }

  return {
    on: provider.on.bind(provider),
    removeListener: provider.removeListener.bind(provider),
    // wagmi disconnects an injected wallet with this call. Here the session has to be ended.
    request: (call: { method: string }) =>
      call.method === 'wallet_revokePermissions' ? provider.disconnect() : provider.request(call),
  } as EIP1193Provider
}
