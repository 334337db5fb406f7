import { sql } from 'kysely'
import { COLLECTION } from '#lib/network/lexicons/collections.ts'
import { inTime } from '#lib/platform/db/embedded.ts'
import { isRefusedValue } from '#lib/platform/db/outage.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { inTurn } from '#lib/platform/db/turns.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { matchSql } from '../search/match.ts'
import { readSearch } from '../search/query.ts'
import { storable } from '../text.ts'
import { NEWEST, OWN_FIELDS, type Sql } from './fields.ts'
import { filterSql, isNarrow, type RecordFilter } from './filter.ts'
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

/** The filter, in a form that the embedded database can stop. */
function matches(db: Database, filter: RecordFilter): Sql {
  return sql`${isInTime(db, sql`r.uri`)} and ${filterSql(filter, (...operand) => inTime(db, ...operand))}`
}

const namesTarget = (db: Database, filter: RecordFilter, target: Sql) =>
  sql`r.links @> array[${inTime(db, target)}] and ${matches(db, filter)}`

/** The records by time, which is near their order on disk, and which a new verdict does not change. */
function recordsOf({ collections: [only, another] = [] }: RecordFilter): Table {
  const isOfOne = only !== undefined && another === undefined
  return {
    name: sql`index_records`,
    where: sql`record is not null ${isOfOne ? sql`and collection = ${storable(only)}` : sql``}`,
    order: [NEWEST, OWN_FIELDS.uri],
  }
}

/** Gives `read` the filter's whole condition, and the rank of its search if it has one. */
function withCondition<T>(
  db: Database,
  filter: RecordFilter,
  deadline: number,
  read: (db: Database, condition: Sql, rank?: Sql) => Promise<T>,
): Promise<T> {
  const { search: text, collections, labelers, isSignedIn } = filter
  if (!text) return read(db, matches(db, filter))
  return searching(db, deadline, async (db) => {
    const search = await inTurn(db, deadline, () => readSearch(db, text))
    const hasProjects = !collections?.length || collections.includes(COLLECTION)
    const isFound = await matchSql({ db, labelers, isSignedIn }, search, hasProjects, deadline)
    return read(db, sql`${matches(db, filter)} and ${isFound}`, search.rank)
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
  async function read(db: Database, condition: Sql, rank?: Sql) {
    const isRanked = rank && given.field === RELEVANCE
    const order = isRanked ? { ...given, field: { ...RELEVANCE, value: rank } } : given
    // An index has its nulls at one end whichever way it is read, so they are asked for apart.
    const runs = order.isSparse ? [false, true] : [false]
    const rows: Position[] = []
    for (const isNull of window.isFromEnd ? runs.reverse() : runs) {
      if (rows.length > window.size) break
      const matching = { condition, isNarrow: isNarrow(filter), isNull }
      rows.push(...(await scan(db, deadline, runScan(db, filter, matching, order, window))))
    }
    return toPage(rows, order, window)
  }
  return withCursors(window, () => withCondition(db, filter, deadline, read))
}

export function countRecords(db: Database, filter: RecordFilter, deadline: number) {
  return withCondition(db, filter, deadline, async (db, condition) =>
    total(await scan(db, deadline, countScan(filter, condition))),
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
      const matching = { condition: namesTarget(db, filter, target), isNarrow: true, isNull: false }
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
  const scanOf = (target: Sql) => countScan(filter, namesTarget(db, filter, target))
  return (await scanEach(db, deadline, targets, scanOf)).map(total)
}

function runScan(
  db: Database,
  filter: RecordFilter,
  matching: Matching,
  order: Order,
  window: Window,
): Scan<Position> {
  return {
    table: { ...recordsOf(filter), isDescending: isReadDescending(order, window) },
    enough: order.field === NEWEST ? window.size + 1 : undefined,
    search: filter.search,
    statement: (records) => runSql(records, matching, order, window),
    merge: (rows) => mergeRuns(db, rows, order, window),
  }
}

function countScan(filter: RecordFilter, condition: Sql): Scan<{ count: number }> {
  return {
    table: recordsOf(filter),
    search: filter.search,
    statement: (records) => sql`select count(*)::int from ${records} r where ${condition}`,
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
