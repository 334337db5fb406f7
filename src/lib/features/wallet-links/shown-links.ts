import type { AtprotoDid } from '@atproto/did'
import { isLinkCollection, LINK_COLLECTIONS } from '#lib/core/wallet/collections.ts'
import { WALLET_OUTCOMES } from '#lib/core/wallet/outcomes.ts'
import type { WalletCheck } from '#lib/core/wallet/verify-link.ts'
import type { ReadModel } from '#lib/index/read-model/read-model.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import type { CheckedLink, LinkList } from './list-links.ts'

/** An account's wallet links as the index has checked them, for its public page. */
export async function listShownLinks(readModel: ReadModel, did: AtprotoDid): Promise<LinkList> {
  const { items, next } = await readModel.list({
    pageOwner: did,
    author: did,
    collections: [...LINK_COLLECTIONS],
    size: LINK_COLLECTIONS.length * LIMITS.linksPerCollection,
  })
  const checked = await Promise.all(items.map((copy) => readModel.records.withVerdicts(copy)))
  const links = checked.flatMap(({ uri, collection, checks }): CheckedLink | [] => {
    const check = checks.find((one): one is WalletCheck => one.kind === 'wallet')
    const { verdict, code, reason } = check ?? WALLET_OUTCOMES.outcome('chainUnavailable')
    const { address = null, chainId = null } = check ?? {}
    return isLinkCollection(collection)
      ? { uri, did, collection, address, chainId, verdict, code, reason }
      : []
  })
  return { links, isPartial: !!next }
}
