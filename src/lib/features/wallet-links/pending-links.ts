import { z } from 'zod'
import type { Chain } from '#lib/core/wallet/chains.ts'
import { LINK, LINK_COLLECTIONS } from '#lib/core/wallet/collections.ts'
import { newLinkMessage } from '#lib/core/wallet/new-message.ts'
import { addressSchema } from '#lib/core/wallet/read-link.ts'
import { SignetError } from '#lib/platform/errors.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'
import type { CheckedLink } from './list-links.ts'
import { changePending, PENDING_MS, readPending, type PendingLink } from './pending-store.ts'
import { isLinkOf } from './wallets.ts'

const MAX_PENDING = 10

export const beginSchema = z.object({
  collection: z.enum(LINK_COLLECTIONS).default(LINK),
  address: addressSchema,
  chainId: z.int(),
})

export const discardSchema = z.object({ nonce: z.string() })

/**
 * The message for a wallet to sign. It is the same one each time, until it is linked, discarded or
 * expired: the owners of a shared wallet must all sign one message, which can take them days.
 */
export async function beginLink(
  { kv, chains }: { kv: KeyValueStore; chains: Chain[] },
  did: string,
  { collection, address, chainId }: z.infer<typeof beginSchema>,
): Promise<PendingLink> {
  if (!chains.some(({ id }) => id === chainId)) {
    throw new SignetError('InvalidLink', {}, { reason: 'unknownChain' })
  }
  const now = new Date()
  const fresh: PendingLink = {
    collection,
    message: newLinkMessage({ did, address: address.toLowerCase(), chainId }, now),
    expiresAt: new Date(now.getTime() + PENDING_MS).toISOString(),
  }
  const isSame = (other: PendingLink) =>
    other.collection === collection &&
    other.message.evmAddress === fresh.message.evmAddress &&
    other.message.chainId === fresh.message.chainId

  const all = await changePending(kv, did, (current) => {
    if (current.some(isSame)) return current
    if (current.length >= MAX_PENDING) {
      throw new SignetError('TooManyPendingLinks', { limit: MAX_PENDING })
    }
    return [...current, fresh]
  })
  return all.find(isSame) ?? fresh
}

/** Drops the messages of wallets that have been linked in some other way, and gives the rest. */
export async function listPending(
  kv: KeyValueStore,
  did: string,
  links: CheckedLink[],
): Promise<PendingLink[]> {
  const isWaiting = ({ collection, message }: PendingLink) =>
    !links.some(
      (link) =>
        link.collection === collection &&
        isLinkOf(link, message.evmAddress, Number(message.chainId)),
    )
  const all = await readPending(kv, did)
  return all.every(isWaiting) ? all : changePending(kv, did, (current) => current.filter(isWaiting))
}

export async function discardPending(kv: KeyValueStore, did: string, nonce: string): Promise<void> {
  await changePending(kv, did, (current) =>
    current.filter(({ message }) => message.nonce !== nonce),
  )
}
