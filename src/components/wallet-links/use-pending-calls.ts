import { useRouter } from 'next/navigation'
import { useTransition } from 'react'
import type { Address } from 'viem'
import { useConfig } from 'wagmi'
import { getConnection, signTypedData, switchChain } from 'wagmi/actions'
import type { LinkCollection } from '#lib/core/wallet/collections.ts'
import { STANDARD_DEFINITION, toTypedData } from '#lib/core/wallet/typed-data.ts'
import type { PendingLink } from '#lib/features/wallet-links/pending-store.ts'
import { ApiError, inRepo, post } from '../forms/api.ts'
import { useDraft } from '../forms/use-draft.ts'
import { askWallet, type WalletLabels } from './wallet-errors.ts'

export type PendingMessage = Pick<PendingLink, 'collection' | 'message'>

/** After these, a wallet's answer is of no further use. */
const FINAL = [
  'TooFewOwners',
  'SignatureNotAccepted',
  'LinkNotApproved',
  'InvalidLink',
  'PendingLinkGone',
]

/** The steps of a link, from the message that the server keeps to its record. */
export function usePendingCalls(labels: WalletLabels, did: string) {
  const config = useConfig()
  const router = useRouter()
  const [isRefreshing, startRefresh] = useTransition()
  /** Signatures that the server has not taken, by nonce. They outlive a new sign-in. */
  const unsent = useDraft<Record<string, string>>(`wallet-signatures:${did}`)
  const call = <Output>(step: string, input: object) =>
    post<Output>(inRepo(`/api/wallets/pending${step}`, did), input)

  async function finish({ message: { nonce } }: PendingMessage, signature?: string) {
    await call('/finish', { nonce, signature })
    unsent.update({ [nonce]: undefined })
  }

  async function signAndFinish(pending: PendingMessage) {
    const { collection, message } = pending
    const chainId = Number(message.chainId)
    if (getConnection(config).chainId !== chainId) {
      await askWallet(labels, switchChain(config, { chainId }))
    }
    const typed = toTypedData(message, STANDARD_DEFINITION[collection])
    const account = message.evmAddress as Address
    const signature = await askWallet(labels, signTypedData(config, { ...typed, account }))
    try {
      await finish(pending, signature)
    } catch (error) {
      if (!(error instanceof ApiError && FINAL.includes(error.code))) {
        unsent.update({ [message.nonce]: signature })
      }
      throw error
    }
  }

  return {
    unsent,
    isRefreshing,
    refresh: () => startRefresh(() => router.refresh()),
    begin: (wallet: { collection: LinkCollection; address: Address; chainId: number }) =>
      call<PendingMessage>('', wallet),
    signAndFinish,
    finish,
    async discard({ message: { nonce } }: PendingMessage) {
      await call('/discard', { nonce })
      unsent.update({ [nonce]: undefined })
    },
  }
}
