import { sql } from 'kysely'
import type { Database } from '#lib/platform/db/schema.ts'
import { TAKEDOWN } from '../query/filter.ts'

/** How long the log keeps a change. */
export const KEPT_MS = 3 * 60_000
/** Stands in the log for a change that may concern anyone. */
const EVERYONE = '*'
/** A reader that is further behind than this does better to drop all that it holds. */
const MAX_NAMES = 20_000

/** Where a reading ended: the transactions that it saw, and the database's time. */
export interface LogPosition {
  snapshot: string
  time: string
}

export interface AccountChanges {
  position: LogPosition
  dids: string[] | 'everyone'
}

/**
 * The accounts whose pages may have changed since `last`. Triggers write the log, so no write path
 * can forget to. A takedown that expires writes nothing, and is found by its time.
 * @see https://www.postgresql.org/docs/current/functions-info.html#FUNCTIONS-PG-SNAPSHOT
 */
export async function readAccountChanges(
  db: Database,
  last: LogPosition | undefined,
): Promise<AccountChanges> {
  const seen = sql`${last?.snapshot}::text::pg_snapshot`
  const names = last
    ? sql`array(
        select unnest(dids) from (
          select dids from account_changes
          where xid >= pg_snapshot_xmax(${seen}) and xid < pg_snapshot_xmax(pg_current_snapshot())
          union all
          select dids from account_changes where xid = any(array(select pg_snapshot_xip(${seen})))
          union all
          select neighbours_of(account_of(uri)) from index_labels
          where exp > ${last.time}::text::timestamptz and exp <= now() and val = ${TAKEDOWN}
        ) changed limit ${sql.lit(MAX_NAMES)}
      )`
    : sql`array[${EVERYONE}]`
  const { rows } = await sql<LogPosition & { dids: string[] }>`
    select pg_current_snapshot()::text as snapshot, now()::text as time, ${names} as dids`.execute(
    db,
  )
  if (!rows[0]) throw new Error('The log of changes gave no row')
  const { dids, ...position } = rows[0]
  const isEveryone = dids.length === MAX_NAMES || dids.includes(EVERYONE)
  return { position, dids: isEveryone ? 'everyone' : dids }
}

export async function forgetOldChanges(db: Database): Promise<void> {
  await sql`
    delete from account_changes where ctid = any(array(
      select ctid from account_changes where at < now() - ${sql.lit(KEPT_MS)} * interval '1 millisecond'
      for update skip locked
    ))`.execute(db)
}
