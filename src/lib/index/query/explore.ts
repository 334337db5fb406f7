import { z } from 'zod'
import type { Actor } from '#lib/core/identity/actor.ts'
import type { Directory } from '#lib/network/directory/directory.ts'
import { ACTIVITY, COLLECTION } from '#lib/network/lexicons/collections.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { requireActor } from '#lib/platform/parse.ts'
import { findAccountsNamed, type ListedAccount } from './accounts.ts'
import { CREATED_AT, OWN_FIELDS } from './fields.ts'
import { IS_PROJECT, naming, type Condition } from './filter.ts'
import { shownOnPages, type IndexDependencies } from './labels.ts'
import { byRelevance, byTime } from './order.ts'
import { findPage } from './page.ts'
import type { IndexedRecord } from './record.ts'

export const EXPLORE_TYPES = ['activities', 'projects', 'people', 'groups', 'all'] as const
export const EXPLORE_ORDERS = ['best', 'newest', 'oldest'] as const

const text = z
  .string()
  .trim()
  .optional()
  .transform((value) => value || undefined)

/** The page's whole state, as its URL has it. A choice that does not exist counts as not made. */
export const exploreSchema = z.object({
  type: z.enum(EXPLORE_TYPES).catch('activities'),
  q: text,
  by: text,
  since: z.iso.date().optional().catch(undefined),
  signed: z.literal('yes').optional().catch(undefined),
  order: z.enum(EXPLORE_ORDERS).optional().catch(undefined),
  /** A DID or an AT-URI that the records must name. */
  names: text,
  cursor: text,
})

export type ExploreQuery = z.infer<typeof exploreSchema>

export type Findings = { next?: string } & (
  { records: IndexedRecord[]; accounts?: undefined } | { accounts: ListedAccount[] }
)

const PAGE_SIZE = 20
const COLLECTIONS = { activities: [ACTIVITY], projects: [COLLECTION], all: [] }

export async function explore(
  deps: IndexDependencies & { directory: Directory },
  { type, q: search, by, since, signed, order, names, cursor: after }: ExploreQuery,
  { isSignedIn = false } = {},
): Promise<Findings> {
  const limit = LIMITS.graphql.searchCharacters
  if (Array.from(search ?? '').length > limit) throw new SignetError('SearchTooLong', { limit })
  if (type === 'people' || type === 'groups') {
    const wanted = { kind: type, text: search, size: PAGE_SIZE + 1, after, isSignedIn }
    const found = await withDatabase(() => findAccountsNamed(deps, wanted))
    const accounts = found.slice(0, PAGE_SIZE)
    return { accounts, next: found.length > PAGE_SIZE ? accounts.at(-1)?.name : undefined }
  }

  const all: Condition[] = names ? [naming(names)] : []
  if (type === 'projects') all.push(IS_PROJECT)
  if (since) all.push({ field: CREATED_AT, operator: 'gte', value: since })
  if (signed) all.push({ field: OWN_FIELDS.signatureVerdict, operator: 'eq', value: 'valid' })
  const authors = by ? [await didOf(deps, requireActor(by))] : []
  const filter = {
    ...shownOnPages(deps),
    collections: COLLECTIONS[type],
    authors,
    search,
    isSignedIn,
    where: { all },
  }
  const isByMatch = search && (order ?? 'best') === 'best'
  const { edges, hasMore } = await withDatabase(() =>
    findPage(deps.db, filter, isByMatch ? byRelevance() : byTime(order !== 'oldest'), {
      size: PAGE_SIZE,
      after,
    }),
  )
  return {
    records: edges.map(({ node }) => node),
    next: hasMore ? edges.at(-1)?.cursor : undefined,
  }
}

/** The directory is asked only about a handle that the index lacks. */
async function didOf(
  { db, directory }: IndexDependencies & { directory: Directory },
  actor: Actor,
) {
  if ('did' in actor) return actor.did
  const query = db.selectFrom('index_accounts').select('did').where('handle', '=', actor.handle)
  return (await withDatabase(() => query.executeTakeFirst()))?.did ?? directory.didOf(actor)
}
