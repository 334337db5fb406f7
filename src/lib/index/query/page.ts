import { sql } from 'kysely'
import { COLLECTION } from '#lib/network/lexicons/collections.ts'
import { inTime } from '#lib/platform/db/embedded.ts'
import { isRefusedValue } from '#lib/platform/db/outage.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { inTurn } from '#lib/platform/db/turns.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { matchSql, type Match } from '../search/match.ts'
import { readSearch } from '../search/query.ts'
import { storable } from '../text.ts'
import { NEWEST, OWN_FIELDS, type Sql } from './fields.ts'
import { isNarrow, wantedSql, shownSql, type RecordFilter } from './filter.ts'
import { isReadDescending, mergeRuns, runSql, type Matching, type Window } from './keyset.ts'
import { byTime, RELEVANCE, toCursor, type Order, type Position } from './order.ts'
import { readRecords } from './read-records.ts'
import type { IndexedRecord } from './record.ts'
import { deadlineOf, isInTime, scan, scanEach, searching, type Scan, type Table } from './scan.ts'

export type { Window }

export interface Page<Node = IndexedRecord> {
  edges: { node: Node; cursor: string }[]
  /** Whether more lie beyond the side that the page was cut at. */
  hasMore: boolean
}

export async function findPage(
  db: Database,
  filter: RecordFilter,
  order: Order,
  window: Window,
  deadline = deadlineOf(db),
) {
  const page = await findUris(db, filter, order, window, deadline)
  return withRecords(page, (uris) => readRecords(db, uris, deadline))
}

/** Puts each record in the place of its URI. One that has gone meanwhile is left out. */
export async function withRecords(
  { edges, hasMore }: Page<string>,
  load: (uris: string[]) => Promise<(IndexedRecord | undefined)[]>,
): Promise<Page> {
  const records = await load(edges.map(({ node }) => node))
  const found = edges.flatMap(({ cursor }, at) =>
    records[at] ? { node: records[at], cursor } : [],
  )
  return { edges: found, hasMore }
}

/** Makes a filter into the condition that picks its records. */
type ToWanted = (filter: RecordFilter) => Sql

/** Each is planned and read by itself, so more would cost more than they save. */
const FEW_AUTHORS = 10

/** It is in a form that the embedded database can stop, and has `more` as well. */
function wantedWith(db: Database, more?: Match): ToWanted {
  return (filter) => sql`
    ${isInTime(db, sql`r.uri`)} and ${more?.condition ?? sql`true`}
    and ${wantedSql(filter, (...operand) => inTime(db, ...operand), more?.isIndexed)}`
}

const naming = (db: Database, target: Sql) =>
  wantedWith(db, { condition: sql`r.links @> array[${inTime(db, target)}]`, isIndexed: true })

const shownIn = (db: Database, filter: RecordFilter) =>
  sql`${isInTime(db, sql`r.did`)} and ${shownSql(filter)}`

/** The records by time, which is near their order on disk, and which a new verdict does not change. */
function recordsOf({ collections: [only, another] = [] }: RecordFilter): Table {
  const isOfOne = only !== undefined && another === undefined
  return {
    name: sql`index_records`,
    where: sql`record is not null ${isOfOne ? sql`and collection = ${storable(only)}` : sql``}`,
    order: [NEWEST, OWN_FIELDS.uri],
  }
}

/** Gives `read` what is needed to apply the filter with its search, and that search's rank. */
function withCondition<T>(
  db: Database,
  filter: RecordFilter,
  deadline: number,
  read: (db: Database, toWanted: ToWanted, rank?: Sql) => Promise<T>,
): Promise<T> {
  const { search: text, collections, labelers, isSignedIn } = filter
  if (!text) return read(db, wantedWith(db))
  return searching(db, deadline, async (db) => {
    const search = await inTurn(db, deadline, () => readSearch(db, text))
    const hasProjects = !collections?.length || collections.includes(COLLECTION)
    const match = await matchSql({ db, labelers, isSignedIn }, search, hasProjects, deadline)
    return read(db, wantedWith(db, match), search.rank)
  })
}

/** One page on keyset cursors, so that a deep one costs what the first does. */
export function findUris(
  db: Database,
  filter: RecordFilter,
  given: Order,
  window: Window,
  deadline: number,
) {
  async function read(db: Database, toWanted: ToWanted, rank?: Sql) {
    const isRanked = rank && given.field === RELEVANCE
    const order = isRanked ? { ...given, field: { ...RELEVANCE, value: rank } } : given
    // An index has its nulls at one end whichever way it is read, so they are asked for apart.
    const runs = order.isSparse ? [false, true] : [false]
    const rows: Position[] = []
    for (const isNull of window.isFromEnd ? runs.reverse() : runs) {
      if (rows.length > window.size) break
      const matching = { toWanted, isNarrow: isNarrow(filter), isNull }
      rows.push(...(await scan(db, deadline, runScan(db, filter, matching, order, window))))
    }
    return toPage(rows, order, window)
  }
  return withCursors(window, () => withCondition(db, filter, deadline, read))
}

export function countRecords(db: Database, filter: RecordFilter, deadline: number) {
  return withCondition(db, filter, deadline, async (db, toWanted) =>
    total(await scan(db, deadline, countScan(db, filter, toWanted))),
  )
}

/** For each of `targets`, a page of the records that name it, newest first. */
export function findBacklinks(
  db: Database,
  targets: string[],
  filter: RecordFilter,
  window: Window,
  deadline: number,
) {
  return withCursors(window, async () => {
    const order = byTime()
    const found = await scanEach(db, deadline, targets, (target) => {
      const matching = { toWanted: naming(db, target), isNarrow: true, isNull: false }
      return runScan(db, filter, matching, order, window)
    })
    return found.map((rows) => toPage(rows, order, window))
  })
}

export async function countBacklinks(
  db: Database,
  targets: string[],
  filter: RecordFilter,
  deadline: number,
) {
  const scanOf = (target: Sql) => countScan(db, filter, naming(db, target))
  return (await scanEach(db, deadline, targets, scanOf)).map(total)
}

function runScan(
  db: Database,
  filter: RecordFilter,
  { toWanted, ...matching }: Pick<Matching, 'isNarrow' | 'isNull'> & { toWanted: ToWanted },
  order: Order,
  window: Window,
): Scan<Position> {
  // An index gives one author's records in order, but not several authors'. For those the planner
  // would sort all that they have written, or walk the whole collection.
  const authors = [...new Set(filter.authors)]
  const isByAuthor =
    order.field === NEWEST &&
    !matching.isNarrow &&
    authors.length > 1 &&
    authors.length <= FEW_AUTHORS
  const branchesOf = (isSlice?: boolean) =>
    isByAuthor && !isSlice
      ? authors.map((did) => toWanted({ ...filter, authors: [did] }))
      : [toWanted(filter)]
  const shown = shownIn(db, filter)
  return {
    table: { ...recordsOf(filter), isDescending: isReadDescending(order, window) },
    enough: order.field === NEWEST ? window.size + 1 : undefined,
    search: filter.search,
    statement: (records, isSlice) =>
      runSql(records, { ...matching, branches: branchesOf(isSlice), shown }, order, window),
    merge: (rows) => mergeRuns(db, rows, order, window),
  }
}

function countScan(
  db: Database,
  filter: RecordFilter,
  toWanted: ToWanted,
): Scan<{ count: number }> {
  return {
    table: recordsOf(filter),
    search: filter.search,
    statement: (records) => sql`
      select count(*)::int from (
        select r.uri, r.did, r.cid from ${records} r where ${toWanted(filter)} ${sql.raw(isNarrow(filter) ? 'offset 0' : '')}
      ) r where ${shownIn(db, filter)}`,
    merge: (rows) => [{ count: total(rows) }],
  }
}

const total = (rows: { count: number }[]) => rows.reduce((sum, { count }) => sum + count, 0)

function toPage(rows: Position[], order: Order, { size, isFromEnd }: Window): Page<string> {
  const edges = rows.slice(0, size).map((row) => ({ node: row.uri, cursor: toCursor(order, row) }))
  return { edges: isFromEnd ? edges.reverse() : edges, hasMore: rows.length > size }
}

/** Only the database can tell whether a cursor's key is of the right type. */
async function withCursors<T>({ after, before }: Window, find: () => Promise<T>): Promise<T> {
  try {
    return await find()
  } catch (cause) {
    const isCursorsFault = (after ?? before) !== undefined && isRefusedValue(cause)
    throw isCursorsFault ? new SignetError('InvalidCursor', {}, { cause }) : cause
  }
}
