'use client'

import { useState } from 'react'
import { useConnection, WagmiProvider } from 'wagmi'
import type { Chain } from '#lib/core/wallet/chains.ts'
import type { LinkMessage } from '#lib/core/wallet/typed-data.ts'
import { Notice } from '../ui/notice.tsx'
import { Rows } from '../ui/rows.tsx'
import { Section } from '../ui/section.tsx'
import { PendingRow } from './pending-row.tsx'
import { SignLinkForm, type LinkTarget } from './sign-link-form.tsx'
import { createWagmiConfig } from './wagmi-config.ts'
import type { WalletLabels } from './wallet-errors.ts'
import { WalletPicker, type WalletSources } from './wallet-picker.tsx'

interface Props {
  labels: WalletLabels
  target: LinkTarget
  sources: WalletSources
}

/** The one place that loads wagmi. */
export function LinkWallet({ chains, ...props }: Props & { chains: Chain[] }) {
  const { labels, target } = props
  const [config] = useState(() => createWagmiConfig(chains))
  const [ended, setEnded] = useState<{ nonce: string; linked?: string }>()
  const isLinked = target.links.some(
    ({ address, verdict }) => verdict === 'valid' && address === ended?.linked,
  )

  function end({ nonce, evmAddress }: LinkMessage, outcome: 'linked' | 'discarded') {
    setEnded({ nonce, linked: outcome === 'linked' ? evmAddress : undefined })
  }

  return (
    <WagmiProvider config={config} reconnectOnMount={false}>
      {isLinked && <Notice tone="success">{labels.linked}</Notice>}
      {target.pending.length > 0 && (
        <Section title={labels.pending.title} description={labels.pending.description}>
          <Rows>
            {target.pending.map((pending) => (
              <PendingRow
                key={pending.message.nonce}
                labels={labels}
                pending={pending}
                onEnded={(outcome) => end(pending.message, outcome)}
              />
            ))}
          </Rows>
        </Section>
      )}
      <Section {...labels.add}>
        {/* Keyed, so that the form stops waiting for a wallet's answer to a message that has ended. */}
        <Step key={ended?.nonce} {...props} />
      </Section>
    </WagmiProvider>
  )
}

function Step({ labels, target, sources }: Props) {
  const { status, address, chainId, connector } = useConnection()
  if (status !== 'connected') return <WalletPicker labels={labels} sources={sources} />
  const wallet = { name: connector.name, address, chainId }
  // Keyed, so that what was said of one address is not left standing beside the next.
  return <SignLinkForm key={address} labels={labels} target={target} wallet={wallet} />
}
