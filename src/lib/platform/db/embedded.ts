import { sql, type RawBuilder } from 'kysely'
import type { Database } from './schema.ts'

/** How long a statement that calls `inTime` may run. */
export const STATEMENT_MS = 200
/** Of characters compared in one test of one row, which nothing can interrupt. */
const MAX_STEPS = 20_000_000
const QUERY_CANCELED = '57014'

/** Whether it is PGlite, which has one connection, runs on the main thread and has no timers. */
export const isEmbedded = (db: Database) =>
  db.getExecutor().adapter.supportsMultipleConnections === false

/**
 * PGlite's stand-in for `statement_timeout`. It is declared stable so that an index can still be
 * used, and nearly free so that it comes before a row's other conditions.
 */
export const defineInTime = (
  isLate = `clock_timestamp() > statement_timestamp() + ms * interval '1 ms'`,
) => `
  create or replace function pg_temp.in_time(value anyelement, steps bigint default 0, ms integer default ${STATEMENT_MS}) returns anyelement
  language plpgsql stable cost 0.01 as $$ begin
    if steps > ${MAX_STEPS} or ${isLate} then raise query_canceled; end if;
    return value;
  end $$`

/**
 * The same value. On the embedded database, reading it cancels a statement that has had its time,
 * or whose next test could take too many `steps`.
 */
export function inTime(
  db: Database,
  value: RawBuilder<unknown>,
  steps: RawBuilder<unknown> = sql`0`,
): RawBuilder<unknown> {
  return isEmbedded(db) ? sql`pg_temp.in_time(${value}, ${steps})` : value
}

/** Like `inTime`, for a statement that cannot be taken in slices and so has longer. */
export function within(db: Database, ms: number, value: RawBuilder<unknown>): RawBuilder<unknown> {
  return isEmbedded(db) ? sql`pg_temp.in_time(${value}, 0, ${sql.lit(ms)})` : value
}

/** By `inTime`, or by Postgres's `statement_timeout`. */
export function isCanceled(error: unknown): boolean {
  return error instanceof Error && 'code' in error && error.code === QUERY_CANCELED
}
