import { sql } from 'kysely'
import type { Database } from '#lib/platform/db/schema.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { eraseCopies } from './accounts.ts'
import { writingIndex } from './apply.ts'

/** Makes a row for each account that has none. One that is purged has a row, and so stays out. */
export async function addGuests(db: Database, dids: readonly string[]): Promise<void> {
  // An account that is queued already was asked for by name.
  await sql`
    insert into index_accounts (did, is_guest, viewed_at)
    select did, not exists (select from index_backfills where did = given.did), now()
    from unnest(${dids.toSorted()}::text[]) given (did)
    on conflict (did) do nothing`.execute(db)
}

/** Drops the guests that were shown longest ago, until the rest fit. */
export async function evictGuests(
  db: Database,
  { accounts, bytes }: { accounts: number; bytes: number } = LIMITS.guests,
): Promise<void> {
  const tooMany = sql<{ did: string }>`
    select did from (
      select did, row_number() over newest as place, sum(bytes) over newest as bytes
      from index_accounts where is_guest window newest as (order by viewed_at desc, did)
    ) guest where place > ${accounts} or bytes > ${bytes}`
  const dids = (await tooMany.execute(db)).rows.map(({ did }) => did)
  if (dids.length === 0) return
  await writingIndex(db, async (tx) => {
    const { rows } = await sql<{ did: string }>`
      delete from index_accounts where is_guest and did = any(${dids}::text[]) returning did`.execute(
      tx,
    )
    await eraseCopies(
      tx,
      rows.map(({ did }) => did),
    )
  })
}
