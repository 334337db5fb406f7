import { sql } from 'kysely'
import { countBackfills } from '#lib/index/store/backfills.ts'
import type { Database } from '#lib/platform/db/schema.ts'

export interface StreamStatus {
  name: string
  /** Whether some process holds the stream and has a connection. */
  isConnected: boolean
  cursor: number | null
  /** How far the index is behind the source. Null until it has heard from it. */
  lagSeconds: number | null
  events: number
  invalid: number
  errors: number
  lastError: string | null
}

/** It is all in the database, so every process of a deployment gives the same. */
export async function listStreamStatus(db: Database, names: string[]): Promise<StreamStatus[]> {
  const { rows } = await sql<StreamStatus>`
    select name, coalesce(is_connected and held_until > now(), false) as "isConnected",
      cursor::float8, round(extract(epoch from now() - current_at), 1)::float8 as "lagSeconds",
      coalesce(events, 0)::float8 as events, coalesce(invalid, 0)::float8 as invalid,
      coalesce(errors, 0)::float8 as errors, last_error as "lastError"
    from unnest(${names}::text[]) wanted (name) full join index_streams using (name)
    where wanted.name is not null or held_until > now()
    order by name`.execute(db)
  return rows
}

export type WaitingWork = Record<
  'backfills' | 'failingBackfills' | 'recordsRead' | 'verdicts' | 'handles',
  number
>

export async function countWaiting(db: Database): Promise<WaitingWork> {
  const { rows } = await sql<{ recordsRead: number; verdicts: number; handles: number }>`
    select (select coalesce(sum((progress -> 'records')::int), 0)::int from index_backfills) as "recordsRead",
      (select count(*)::int from index_records where verify_at <= now()) as verdicts,
      (select count(*)::int from index_accounts where resolve_at <= now()) as handles`.execute(db)
  const { waiting: backfills, failing: failingBackfills } = await countBackfills(db)
  return { backfills, failingBackfills, recordsRead: 0, verdicts: 0, handles: 0, ...rows[0] }
}

export interface IndexContents {
  accounts: number
  labels: number
  /** By collection. */
  records: Record<string, number>
}

/** It reads every row, so it is for a person who asks and not for a scrape. */
export async function countContents(db: Database): Promise<IndexContents> {
  const { rows } = await sql<{ collection: string; count: number }>`
    select collection, count(*)::int from index_records where record is not null
    group by collection order by collection`.execute(db)
  const totals = await sql<{ accounts: number; labels: number }>`
    select (select count(*)::int from index_accounts where status = 'active' and not is_guest) as accounts,
      (select count(*)::int from index_labels) as labels`.execute(db)
  const records = Object.fromEntries(rows.map(({ collection, count }) => [collection, count]))
  return { accounts: 0, labels: 0, ...totals.rows[0], records }
}

export function listFailedBackfills(db: Database) {
  return db
    .selectFrom('index_backfills')
    .select(['did', 'last_error as error'])
    .where('failures', '>', 0)
    .orderBy('did')
    .limit(20)
    .execute()
}
