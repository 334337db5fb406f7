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

/** A pass may never end, and what it has stored so far must count against the cap all the same. */
export async function addBytes(tx: Database, did: string, bytes: number): Promise<void> {
  await sql`update index_accounts set bytes = bytes + ${bytes} where did = ${did}`.execute(tx)
}

/** A guest's signatures and wallets are checked when a page shows them, so that one view cannot set off thousands of lookups. */
export async function leaveUnchecked(tx: Database, uris: string[]): Promise<void> {
  await sql`
    update index_records set verify_at = null
    where uri = any(${uris}::text[]) and verify_at is not null and verified_at is null`.execute(tx)
}
