import { UniversalProvider } from '@walletconnect/universal-provider'
import { renderSVG } from 'uqr'
import type { EIP1193Provider } from 'viem'

export interface PairingCode {
  uri: string
  /** The URI as a QR code, in a data URL. */
  picture: string
}

interface Pairing {
  code: Promise<PairingCode>
  wallet: Promise<EIP1193Provider>
}

/** The library wants one client for each page. */
let client: ReturnType<typeof UniversalProvider.init> | undefined
/** An offer cannot be withdrawn, so one that is still open is shown again. */
let open: Pairing | undefined

/** Offers to pair with a wallet on another device, to sign typed data and for nothing else. */
export function offerPairing(projectId: string, chainIds: number[]): Pairing {
  if (open) return open
  let show: (code: PairingCode) => void
  const code = new Promise<PairingCode>((resolve) => (show = resolve))
  const wallet = pair(projectId, chainIds, (uri) => {
    show({
      uri,
      picture: `data:image/svg+xml,${encodeURIComponent(renderSVG(uri, { border: 3 }))}`,
    })
  })
  return (open = { code, wallet: wallet.finally(() => (open = undefined)) })
}

async function pair(projectId: string, chainIds: number[], onUri: (uri: string) => void) {
  const provider = await (client ??= UniversalProvider.init({
    projectId,
    metadata: { name: 'Signet', description: '', url: origin, icons: [`${origin}/icon.svg`] },
    telemetryEnabled: false,
    logger: 'silent',
  }))
  if (provider.session) await provider.disconnect()

  const eip155 = {
    chains: chainIds.map((id) => `eip155:${id}`),
    methods: ['eth_signTypedData_v4', 'wallet_switchEthereumChain'],
    events: ['accountsChanged', 'chainChanged'],
  }
  provider.once('display_uri', onUri)
  await provider.connect({ optionalNamespaces: { eip155 } })

  return {
    on: provider.on.bind(provider),
    removeListener: provider.removeListener.bind(provider),
    // wagmi disconnects an injected wallet with this call. Here the session has to be ended.
    request: (call: { method: string }) =>
      call.method === 'wallet_revokePermissions' ? provider.disconnect() : provider.request(call),
  } as EIP1193Provider
}
