import type { AtprotoDid } from '@atproto/did'
import { sql } from 'kysely'
import type { AccountStatus } from '#lib/platform/db/index-schema.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { queueSignatureChecks } from './records.ts'

export interface AccountState {
  status: AccountStatus
  synced_rev: string | null
  is_guest?: boolean
  /** Whether the whole repo has been read, with all that pages need of it. */
  isRead?: boolean
}

export const isGone = ({ status }: AccountState) => status === 'deleted' || status === 'purged'

export async function findAccounts(
  db: Database,
  dids: string[],
): Promise<Map<string, AccountState>> {
  if (dids.length === 0) return new Map()
  const { rows } = await sql<AccountState & { did: string }>`
    select did, status, synced_rev, is_guest, collections is not null as "isRead" from index_accounts
    where did = any(${[...new Set(dids)]}::text[])`.execute(db)
  return new Map(rows.map(({ did, ...account }) => [did, account]))
}

export async function addAccounts(tx: Database, dids: string[]): Promise<void> {
  if (dids.length === 0) return
  await sql`
    insert into index_accounts (did) select unnest(${dids}::text[]) on conflict do nothing`.execute(
    tx,
  )
}

export async function queueHandleChecks(tx: Database, dids: string[]): Promise<void> {
  if (dids.length === 0) return
  await sql`
    update index_accounts set resolve_at = now()
    where did = any(${dids}::text[]) and status in ('active', 'inactive')`.execute(tx)
}

/** While a stream that has carried an account's repo is up, pages need not ask its host for news. */
export async function noteCarried(tx: Database, stream: string, dids: string[]): Promise<void> {
  if (dids.length === 0) return
  await sql`
    update index_accounts set streams = streams || ${stream}::text
    where did = any(${[...new Set(dids)]}::text[]) and ${stream}::text <> all(streams)`.execute(tx)
}

/** A stream that carried the old host may not carry the new one. */
export async function saveHost(tx: Database, did: AtprotoDid, pds: string): Promise<void> {
  await sql`
    update index_accounts set streams = case when pds is null then streams else '{}' end, pds = ${pds}
    where did = ${did} and pds is distinct from ${pds} and status <> 'purged'`.execute(tx)
}

/** Follows what a host says of an account that the index knows, and gives the account as it now is. */
export async function changeStatus(
  tx: Database,
  did: AtprotoDid,
  account: AccountState,
  status: AccountStatus,
): Promise<AccountState> {
  if (account.status === status || account.status === 'purged') return account
  if (status === 'deleted') {
    await eraseAccount(tx, did, status)
    return { ...account, status, synced_rev: null, isRead: false }
  }
  await tx.updateTable('index_accounts').set({ status }).where('did', '=', did).execute()
  if (status === 'active') await queueHandleChecks(tx, [did])
  await queueSignatureChecks(tx, [did])
  return { ...account, status }
}

/** Leaves only the DID and why it is gone, so that a replay cannot bring the rest back. */
export async function eraseAccount(
  tx: Database,
  did: AtprotoDid,
  status: 'deleted' | 'purged',
): Promise<number> {
  const noHead = { synced_rev: null, head_rev: null, head_data: null, reread_at: null }
  const noCopy = { collections: null, read_at: null, failed_at: null, is_partial: false, bytes: 0 }
  // A guest's row can be evicted, and the next view would then undo the purge.
  const kept = status === 'purged' && { is_guest: false, pds: null }
  const blank = {
    status,
    handle: null,
    claim: null,
    resolve_at: null,
    ...noHead,
    ...noCopy,
    ...kept,
  }
  await tx
    .insertInto('index_accounts')
    .values({ did, ...blank })
    .onConflict((conflict) => conflict.column('did').doUpdateSet(blank))
    .execute()
  await tx.deleteFrom('notifications').where('recipient', '=', did).execute()
  await tx.deleteFrom('notification_marks').where('did', '=', did).execute()
  await queueSignatureChecks(tx, [did])
  return eraseCopies(tx, [did])
}

/** Removes all that was read from these repos, and gives the number of records. */
export async function eraseCopies(tx: Database, dids: string[]): Promise<number> {
  const { rows } = await sql<{ count: number }>`
    with erased as (delete from index_records where did = any(${dids}::text[]) returning uri, cid),
      edges as (delete from index_edges where source = any(array(select uri from erased))),
      profiles as (delete from index_bluesky_profiles where did = any(${dids}::text[])),
      queued as (delete from index_backfills where did = any(${dids}::text[]))
    select count(cid)::int from erased`.execute(tx)
  return rows[0]?.count ?? 0
}
