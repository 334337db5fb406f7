import type { AtprotoDid } from '@atproto/did'
import { rkeyOf } from '#lib/core/encoding/record-uri.ts'
import { LINK_COLLECTIONS, type LinkCollection } from '#lib/core/wallet/collections.ts'
import type { WalletCheck } from '#lib/core/wallet/verify-link.ts'
import type { StoredRecord } from '#lib/network/repo/pager.ts'
import type { RepoReader } from '#lib/network/repo/reader.ts'
import type { Freshness } from '#lib/platform/brief-cache.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import type { CheckLink } from './link-checker.ts'

export interface LinkDependencies {
  reader: RepoReader
  checkLink: CheckLink
}

export interface CheckedLink extends Pick<WalletCheck, 'verdict' | 'code' | 'reason'> {
  uri: string
  did: AtprotoDid
  collection: LinkCollection
  address: string | null
  chainId: number | null
}

export interface LinkList {
  links: CheckedLink[]
  /** Whether the account has more links than are checked. */
  isPartial: boolean
}

/** An account's wallet links of both collections, each with its verdict. */
export async function listLinks(
  deps: LinkDependencies,
  did: AtprotoDid,
  options?: Freshness,
): Promise<LinkList> {
  let isPartial = false

  async function listIn(collection: LinkCollection): Promise<CheckedLink[]> {
    const records: StoredRecord[] = []
    for await (const record of deps.reader.listRecords(did, collection, options)) {
      if (records.length === LIMITS.linksPerCollection) {
        isPartial = true
        break
      }
      records.push(record)
    }
    return Promise.all(records.map((stored) => checkStoredLink(deps, did, collection, stored)))
  }

  const links = (await Promise.all(LINK_COLLECTIONS.map(listIn))).flat()
  return { links, isPartial }
}

export async function checkStoredLink(
  { checkLink }: Pick<LinkDependencies, 'checkLink'>,
  did: AtprotoDid,
  collection: LinkCollection,
  { uri: stated, cid, value: record }: StoredRecord,
): Promise<CheckedLink> {
  const check = await checkLink({ collection, record, repo: did }, cid)
  const { verdict, code, reason, address = null, chainId = null } = check
  // Only the key is taken from the host, so that it cannot name another repo's record.
  const uri = `at://${did}/${collection}/${rkeyOf(stated)}`
  return { uri, did, collection, address, chainId, verdict, code, reason }
}
