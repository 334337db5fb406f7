import { sql } from 'kysely'
import { MEMBERSHIP } from '#lib/network/lexicons/collections.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import type { Condition } from '../query/filter.ts'
import { shownOnPages, type IndexDependencies } from '../query/labels.ts'
import { byTime } from '../query/order.ts'
import { countRecords, findUris } from '../query/page.ts'
import { deadlineOf } from '../query/scan.ts'

export interface ListRequest {
  /** The account whose page the list is on. */
  pageOwner: string
  /** Whether they, or a member of theirs, are looking, and so also see what is taken down. */
  isOwn?: boolean
  author?: string
  collections?: string[]
  conditions?: Condition[]
  size: number
  cursor?: string
}

export interface Listing<Item> {
  items: Item[]
  total: number
  next: string | undefined
}

/** One page of records, newest first, and how many there are in all. */
export async function findListing(
  deps: IndexDependencies,
  wanted: ListRequest,
): Promise<Listing<string>> {
  const { pageOwner, isOwn, author, collections, conditions = [], size, cursor } = wanted
  const filter = {
    ...(isOwn ? { labelers: [] } : shownOnPages(deps, pageOwner)),
    includeGuests: true,
    authors: author ? [author] : undefined,
    collections,
    where: { all: conditions },
  }
  const { db } = deps
  const deadline = deadlineOf(db)
  const { edges, hasMore } = await findUris(db, filter, byTime(), { size, after: cursor }, deadline)
  return {
    items: edges.map(({ node }) => node),
    total: hasMore || cursor ? await countRecords(db, filter, deadline) : edges.length,
    next: hasMore ? edges.at(-1)?.cursor : undefined,
  }
}

/** How many records an account has of each indexed type, and the names of all its collections when it was last read. */
export async function findCollections(db: Database, did: string) {
  const { rows } = await sql<{ counts: Record<string, number> | null; listed: string[] | null }>`
    select (select collections from index_accounts where did = ${did}) as listed, (
      select jsonb_object_agg(collection, count) from (
        select collection, count(*) from index_records where did = ${did} and record is not null group by collection
      ) held
    ) as counts`.execute(db)
  return { counts: new Map(Object.entries(rows[0]?.counts ?? {})), listed: rows[0]?.listed ?? [] }
}

export interface MembershipRecord {
  groupDid: unknown
  joinedAt: unknown
}

const MAX_MEMBERSHIPS = 1000

/** What each account says in its own repo of the groups that it belongs to. */
export async function findMemberships(
  db: Database,
  dids: readonly string[],
): Promise<MembershipRecord[][]> {
  const { rows } = await sql<MembershipRecord & { did: string }>`
    select given.did, r.* from unnest(${[...new Set(dids)]}::text[]) given (did), lateral (
      select left(record ->> 'groupDid', 300) as "groupDid", record ->> 'joinedAt' as "joinedAt" from index_records
      where did = given.did and collection = ${MEMBERSHIP} and record is not null
      order by sort_at desc limit ${MAX_MEMBERSHIPS}
    ) r`.execute(db)
  const byDid = Map.groupBy(rows, ({ did }) => did)
  return dids.map((did) => byDid.get(did) ?? [])
}
