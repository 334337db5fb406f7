import { sql } from 'kysely'
import { isLinkCollection } from '#lib/core/wallet/collections.ts'
import { addressSchema } from '#lib/core/wallet/read-link.ts'
import { filterSql } from '#lib/index/query/filter.ts'
import { shownOnPages, type IndexDependencies } from '#lib/index/query/labels.ts'
import {
  STORED_COLUMNS,
  toIndexed,
  type IndexedRecord,
  type StoredRow,
} from '#lib/index/query/record.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import { hasCode, isExpected, SignetError } from '#lib/platform/errors.ts'
import { checkStoredLink, type LinkList, type LinkDependencies } from './list-links.ts'

const MAX_LINKS = 100

/**
 * The verified links of one wallet. Each is checked anew, and unless it is for a page, read from
 * its repo again first. `isPartial` says that some could not be, or that there are more.
 */
export async function listLinksOfAddress(
  deps: IndexDependencies & LinkDependencies,
  typed: string,
  { isForPage = false } = {},
): Promise<LinkList> {
  const address = addressSchema.safeParse(typed.trim().toLowerCase()).data
  if (!address) throw new SignetError('InvalidAddress')
  // Anyone can write any number of false claims, so those that have verified before come first.
  const query = sql<StoredRow>`
    select * from (
      select ${STORED_COLUMNS} from index_records r
      where r.links @> ${[address]}::text[] and r.wallet_verdict <> 'invalid'
        and ${filterSql(isForPage ? shownOnPages(deps) : { labelers: [] })} offset 0
    ) claims order by wallet_verdict desc, uri limit ${MAX_LINKS + 1}`
  const { rows } = await withDatabase(() => query.execute(deps.db))
  let isPartial = rows.length > MAX_LINKS

  async function recheck({ uri, cid, did, collection, rkey, stored: { value } }: IndexedRecord) {
    if (!isLinkCollection(collection)) return []
    try {
      const stored = isForPage
        ? { uri, cid, value }
        : await deps.reader.getRecord({ did, collection, rkey })
      const link = stored && (await checkStoredLink(deps, did, collection, stored))
      if (!link || link.address?.toLowerCase() !== address) return []
      isPartial ||= link.verdict === 'unchecked'
      return link.verdict === 'valid' ? link : []
    } catch (error) {
      if (!isExpected(error)) throw error
      isPartial ||= !hasCode(error, 'AccountUnavailable', 'DidNotFound')
      return []
    }
  }

  const links = await Promise.all(rows.slice(0, MAX_LINKS).map(toIndexed).map(recheck))
  return { links: links.flat(), isPartial }
}
