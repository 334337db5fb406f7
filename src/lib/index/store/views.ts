import { sql } from 'kysely'
import type { Database } from '#lib/platform/db/schema.ts'

/** A page has an account, or a verdict, checked at most this often. */
export const RECHECK_MS = 60_000
const LAST_DUE = sql`now() - ${sql.lit(RECHECK_MS)} * interval '1 millisecond'`
/** The page that asked has been sent by then, and does not compete with the check. */
const SOON = sql`now() + interval '500 milliseconds'`

/** The copy is whole, and a stream that carries the account is up. */
const IS_COVERED = sql`collections is not null and failed_at is null and exists (
  select from index_streams where name = any(account.streams) and is_connected and held_until > now()
)`

/**
 * Notes that pages have shown these accounts, and queues a check of each one that no stream covers.
 * The row lock lets only one process do so in any minute.
 */
export async function noteViews(
  db: Database,
  dids: readonly string[],
  most = dids.length,
): Promise<void> {
  await sql`
    with viewed as (
      update index_accounts account set viewed_at = now()
      where did = any(array(
        select did from index_accounts
        where did = any(${dids}::text[]) and status <> 'purged' and (viewed_at is null or viewed_at <= ${LAST_DUE})
        order by viewed_at nulls first limit ${most} for update skip locked
      ))
      returning did, ${IS_COVERED} as is_covered
    )
    insert into index_backfills (did, not_before) select did, ${SOON} from viewed where not is_covered order by did
    on conflict (did) do update set not_before = excluded.not_before, failures = 1
    where index_backfills.failures > 0 and index_backfills.not_before > now() + interval '30 seconds'`.execute(
    db,
  )
}

/** Queues the repo for a page that is waiting. A pass that is under way serves, and one that was put off is due at once. */
export async function queueForPage(db: Database, did: string): Promise<void> {
  await sql`
    with viewed as (
      update index_accounts set viewed_at = coalesce(viewed_at, now())
      where did = ${did} and status <> 'purged' returning did
    )
    insert into index_backfills (did) select did from viewed
    on conflict (did) do update set not_before = now(), failures = 0
    where index_backfills.last_error is not null or index_backfills.not_before <= ${SOON}`.execute(
    db,
  )
}

/** Queues a check of the verdicts that a page has shown, and of the record's place in its repo. */
export async function queueVerdicts(db: Database, uri: string): Promise<void> {
  await sql`
    update index_records
    set verify_at = least(verify_at, ${SOON}), verified_at = now(), proof = coalesce(proof, 'wanted')
    where uri = ${uri} and record is not null
      and (proof is null or verified_at is null or verified_at <= ${LAST_DUE})`.execute(db)
}
