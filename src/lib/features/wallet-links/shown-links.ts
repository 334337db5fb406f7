import type { AtprotoDid } from '@atproto/did'
import { LINK_COLLECTIONS } from '#lib/core/wallet/collections.ts'
import type { ReadModel } from '#lib/index/read-model/read-model.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { checkStoredLink, type LinkDependencies, type LinkList } from './list-links.ts'

/** An account's wallet links for its public page. The records come from the index, and a contract is asked anew. */
export async function listShownLinks(
  deps: Pick<LinkDependencies, 'checkLink'> & { readModel: ReadModel },
  did: AtprotoDid,
): Promise<LinkList> {
  const { items, next } = await deps.readModel.list({
    pageOwner: did,
    author: did,
    collections: [...LINK_COLLECTIONS],
    size: LIMITS.linksPerCollection,
  })
  const links = LINK_COLLECTIONS.flatMap((collection) =>
    items
      .filter((link) => link.collection === collection)
      .map(({ uri, cid, stored: { value } }) =>
        checkStoredLink(deps, did, collection, { uri, cid, value }),
      ),
  )
  return { links: await Promise.all(links), isPartial: !!next }
}
