import { getFormatter, getTranslations } from 'next-intl/server'
import { hashTypedData } from 'viem'
import type { Chain } from '#lib/core/wallet/chains.ts'
import { OLDER_LINK } from '#lib/core/wallet/collections.ts'
import { STANDARD_DEFINITION, toTypedData } from '#lib/core/wallet/typed-data.ts'
import type { PendingLink } from '#lib/features/wallet-links/pending-store.ts'
import type { ShownPending } from './pending-row.tsx'

/** Words a pending message on the server, since the browser has no formatter. */
export async function describePending(
  { collection, message, expiresAt }: PendingLink,
  chains: Chain[],
): Promise<ShownPending> {
  const [t, format] = [await getTranslations('wallets'), await getFormatter()]
  const chain = chains.find(({ id }) => String(id) === message.chainId)
  return {
    collection,
    message,
    facts: [
      chain?.name ?? t('otherChain', { id: message.chainId }),
      ...(collection === OLDER_LINK ? [t('olderOnly')] : []),
      t('keptUntil', { day: format.dateTime(new Date(expiresAt), { dateStyle: 'medium' }) }),
    ],
    hash: hashTypedData(toTypedData(message, STANDARD_DEFINITION[collection])),
  }
}
