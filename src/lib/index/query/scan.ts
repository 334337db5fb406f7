import { sql, type RawBuilder } from 'kysely'
import pLimit from 'p-limit'
import { inTime, isCanceled, isEmbedded, STATEMENT_MS } from '#lib/platform/db/embedded.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { inTurn } from '#lib/platform/db/turns.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { parseSearch } from '../search/parse.ts'
import { isLoneCharacter } from '../search/words.ts'
import type { IndexField, Sql } from './fields.ts'

/** A read whose length a stranger decides. */
export interface Scan<Row> {
  table: Table
  /** It reads `source`, which is the table or a slice of it, and has `isInTime` among its conditions. */
  statement(source: Sql, isSlice?: boolean): RawBuilder<Row>
  /** Makes the rows of two slices into those that both together would have given. */
  merge(rows: Row[]): Row[] | Promise<Row[]>
  /** If the rows are wanted in the table's order, how many of them end the scan. */
  enough?: number
  /** The words that the statement looks for. */
  search?: string
}

/** How to take a table in slices. One of its indexes must give both `where` and `order`. */
export interface Table {
  name: Sql
  where: Sql
  order: IndexField[]
  isDescending?: boolean
}

/** The values of a table's `order` at which a slice ends. */
type Mark = string[]

const FIRST_SLICE = 1000
const LARGEST_SLICE = 20_000

/** Few at a time, so that a quick read waits for few turns. */
const slowScans = pLimit(2)

export const secondsAllowed = (db: Database) =>
  isEmbedded(db) ? LIMITS.graphql.embeddedSeconds : LIMITS.graphql.seconds

export const deadlineOf = (db: Database) => Date.now() + secondsAllowed(db) * 1000

/** Always true. It names a column that is never null, so that it is tested for each row. */
export const isInTime = (db: Database, column: Sql): Sql => sql`${inTime(db, column)} is not null`

/**
 * Runs the statements of a search. Postgres stops them at the deadline. It neither compiles them nor
 * starts workers for them. It would do both by its guess of their cost, which grows with the table.
 */
export function searching<T>(db: Database, deadline: number, read: (db: Database) => Promise<T>) {
  async function readIn(tx: Database): Promise<T> {
    const left = String(Math.max(deadline - Date.now(), 1))
    await sql`select set_config('jit', 'off', true), set_config('max_parallel_workers_per_gather', '0', true),
        set_config('statement_timeout', ${left}, true)`.execute(tx)
    return read(tx).catch((cause: unknown) => {
      throw isCanceled(cause) ? new SignetError('QueryTooSlow', {}, { cause }) : cause
    })
  }
  if (isEmbedded(db)) return read(db)
  return db.isTransaction
    ? readIn(db)
    : inTurn(db, deadline, () => db.transaction().execute(readIn))
}

/** Gives nothing if the embedded database could not answer in one turn. */
export function tryAtOnce<Row>(db: Database, deadline: number, statement: RawBuilder<Row>) {
  return unlessCanceled(db, deadline, async () => (await statement.execute(db)).rows)
}

async function unlessCanceled<T>(db: Database, deadline: number, read: () => Promise<T>) {
  try {
    return await inTurn(db, deadline, read)
  } catch (error) {
    if (isEmbedded(db) && isCanceled(error)) return undefined
    throw error
  }
}

/** One statement. When the embedded database cannot finish that in a turn, it takes the table slice by slice. */
export async function scan<Row>(db: Database, deadline: number, wanted: Scan<Row>): Promise<Row[]> {
  // A first try may have spent its turn on reading from disk.
  const tries = isEmbedded(db) && hasManyAlternatives(wanted.search) ? 0 : 2
  for (let tried = 0; tried < tries; tried++) {
    const whole = await tryAtOnce(db, deadline, wanted.statement(wanted.table.name))
    if (whole) return whole
  }
  return slowScans(() => scanInSlices(db, deadline, wanted))
}

/** The word index gathers all the matches of each alternative and each prefix first, and cannot be stopped meanwhile. */
function hasManyAlternatives(search = ''): boolean {
  const alternatives = parseSearch(search)
  const prefixes = alternatives
    .flat()
    .flatMap(({ words }) => words.filter((_word, at) => isLoneCharacter(words, at)))
  return alternatives.length + prefixes.length > 9
}

async function scanInSlices<Row>(
  db: Database,
  deadline: number,
  wanted: Scan<Row>,
): Promise<Row[]> {
  let rows: Row[] = []
  let after: Mark | undefined
  for (let size = FIRST_SLICE; ;) {
    const slice = await unlessCanceled(db, deadline, () => readSlice(db, wanted, after, size))
    if (!slice) {
      size = Math.ceil(size / 4)
      continue
    }
    if (slice.rows.length > 0) rows = await wanted.merge([...rows, ...slice.rows])
    if (!slice.end || rows.length >= (wanted.enough ?? Infinity)) return rows
    after = slice.end
    if (slice.ms < STATEMENT_MS / 3) size = Math.min(size * 2, LARGEST_SLICE)
  }
}

/** A scan for each of `targets`. It is one statement for all, or else for each half of them. */
export async function scanEach<Row>(
  db: Database,
  deadline: number,
  targets: string[],
  scanOf: (target: Sql) => Scan<Row>,
): Promise<Row[][]> {
  const [only, another] = targets
  if (only === undefined) return []
  if (another === undefined) return [await scan(db, deadline, scanOf(sql`${only}::text`))]

  const each = scanOf(sql`target`)
  const together = sql<Row & { target: string }>`
    select target, found.* from unnest(${[...new Set(targets)]}::text[]) target,
      lateral (${each.statement(each.table.name)}) found`
  const rows = await tryAtOnce(db, deadline, together)
  if (!rows) return byHalves(targets, (half) => scanEach(db, deadline, half, scanOf))
  const byTarget = Map.groupBy(rows, ({ target }) => target)
  return targets.map((target) => byTarget.get(target) ?? [])
}

export async function byHalves<Key, Value>(
  keys: readonly Key[],
  read: (half: Key[]) => Promise<Value[]>,
): Promise<Value[]> {
  const middle = Math.ceil(keys.length / 2)
  return [...(await read(keys.slice(0, middle))), ...(await read(keys.slice(middle)))]
}

function readSlice<Row>(db: Database, wanted: Scan<Row>, after: Mark | undefined, size: number) {
  const { name, where, order, isDescending } = wanted.table
  const key = sql.join(order.map(({ value }) => value))
  const start = after && order.map(({ cast }, at) => sql`${after[at]}::text::${sql.raw(cast)}`)
  const rest = sql`
    from ${name} where ${where} ${start ? sql`and (${key}) ${sql.raw(isDescending ? '<' : '>')} (${sql.join(start)})` : sql``}
    order by ${sql.join(order.map(({ value }) => (isDescending ? sql`${value} desc` : value)))}`
  return db.transaction().execute(async (tx) => {
    const startedAt = performance.now()
    // Without statistics, the planner may rather sort all the rest for each slice.
    await sql`set local enable_sort = off`.execute(tx)
    const { rows } = await wanted.statement(sql`(select * ${rest} limit ${size})`, true).execute(tx)
    const ends = await sql<{ mark: Mark }>`
      select array[${sql.join(order.map(({ value }) => sql`${value}::text`))}] as mark
      from (select ${key} ${rest} offset ${size - 1} limit 1) last`.execute(tx)
    return { rows, end: ends.rows[0]?.mark, ms: performance.now() - startedAt }
  })
}
