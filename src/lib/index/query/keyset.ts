import { sql } from 'kysely'
import type { Database } from '#lib/platform/db/schema.ts'
import { keyOf, type Sql } from './fields.ts'
import { readPosition, type Order, type Position } from './order.ts'

export interface Window {
  size: number
  after?: string
  before?: string
  /** Takes the last records between the two, not the first. */
  isFromEnd?: boolean
}

export interface Matching {
  /** A match meets one of these conditions. Each is read by itself. */
  branches: Sql[]
  /** The lookups that say whether a match may be shown. */
  shown: Sql
  isNarrow: boolean
  /** Whether it is the run of records that lack the order's field. */
  isNull: boolean
}

export const isReadDescending = ({ isDescending }: Order, { isFromEnd }: Window) =>
  isDescending === !isFromEnd

const directionOf = (order: Order, window: Window) =>
  sql.raw(isReadDescending(order, window) ? 'desc' : 'asc')

/** The positions of the matches among `records` that lie in the window, and of one more. */
export function runSql(
  records: Sql,
  { branches, shown, isNarrow, isNull }: Matching,
  order: Order,
  window: Window,
) {
  const { field, isDescending } = order
  const key = keyOf(field)

  function beyond(place: Position | undefined, isAfter: boolean): Sql {
    if (!place) return sql`true`
    if (isNull !== (place.key === null)) return sql.lit(isNull === isAfter)
    const sign = sql.raw(isAfter === isDescending ? '<' : '>')
    return isNull
      ? sql`r.uri ${sign} ${place.uri}`
      : sql`(${key}, r.uri) ${sign} (${place.key}::text::${sql.raw(field.cast)}, ${place.uri})`
  }

  // A rank is never null, and asking would work it out twice.
  const isInRun =
    order.isSparse || !isNarrow
      ? sql`${key} ${sql.raw(isNull ? 'is null' : 'is not null')}`
      : sql`true`
  const direction = directionOf(order, window)
  const inOrder = sql`order by sorted ${direction}, uri ${direction}`
  const pages = branches.map((wanted) => {
    const matches = sql`
      select r.uri, r.did, r.cid, ${key} as sorted from ${records} r
      where ${wanted} and ${isInRun}
        and ${beyond(readPosition(order, window.after), true)}
        and ${beyond(readPosition(order, window.before), false)}`
    // `offset 0` makes the planner find the matches first. It would rather walk the whole order and hope.
    const found = sql`select * from (${matches} ${sql.raw(isNarrow ? 'offset 0' : '')}) r`
    // The next has them sorted before any lookup, so that only a page of them needs one.
    return sql`(select uri, sorted from (${found} ${inOrder} offset 0) r where ${shown} limit ${window.size + 1})`
  })
  return sql<Position>`
    select uri, sorted::text as key from (${sql.join(pages, sql` union all `)}) r
    ${inOrder} limit ${window.size + 1}`
}

/** Cuts the positions that several runs gave down to one run. Only the database knows how keys compare. */
export async function mergeRuns(db: Database, found: Position[], order: Order, window: Window) {
  const keys = new Map(found.map(({ uri, key }) => [uri, key]))
  const direction = directionOf(order, window)
  const { rows } = await sql<Position>`
    select uri, key from unnest(${[...keys.keys()]}::text[], ${[...keys.values()]}::text[]) found (uri, key)
    order by (key collate "C")::${sql.raw(order.field.cast)} ${direction}, uri collate "C" ${direction}
    limit ${window.size + 1}`.execute(db)
  return rows
}
