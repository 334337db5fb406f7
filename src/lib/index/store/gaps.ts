import { sql, type RawBuilder } from 'kysely'
import type { Database } from '#lib/platform/db/schema.ts'

/** Gaps have a repo read this many times at once, and after that once in each `REREAD_EVERY`. */
const REREAD_BURST = 5
const REREAD_EVERY = sql`interval '10 minutes'`
/** A stream can name any number of DIDs that nobody has. They do not join a queue this long. */
const MAX_QUEUE = 50_000

/**
 * Has these repos read again. Hosts and streams can cause gaps at will, so each repo has an
 * allowance, and a gap past it waits its turn. No gap shortens the wait after a failure.
 * @see https://atproto.com/specs/sync#message-validation-checklist
 */
export async function noteGaps(tx: Database, dids: string[]): Promise<void> {
  if (dids.length === 0) return
  await scheduleRereads(tx, sql`did = any(${dids}::text[])`)
  // It counts as a failed try, so that it takes its turn after repos whose hosts answer.
  await sql`
    insert into index_backfills (did, failures, last_error)
    select did, 1, 'A stream gave an event of it that could not be used'
    from unnest(${[...new Set(dids)].sort()}::text[]) as given (did)
    where not exists (select from index_accounts held where held.did = given.did)
      and not exists (select from index_backfills offset ${sql.lit(MAX_QUEUE)})
    on conflict do nothing`.execute(tx)
}

/** For a stream that has lost a stretch, which may have held events of any repo. */
export function noteGapInAll(tx: Database): Promise<void> {
  return scheduleRereads(tx, sql`true`)
}

async function scheduleRereads(tx: Database, which: RawBuilder<unknown>): Promise<void> {
  // A pass that is due and has not begun will see all that this gap hid.
  await sql`
    update index_accounts account set
      reread_at = greatest(now(), rereads_repaid_at - ${sql.lit(REREAD_BURST - 1)} * ${REREAD_EVERY}),
      rereads_repaid_at = greatest(now(), rereads_repaid_at) + ${REREAD_EVERY}
    where ${which} and status in ('active', 'inactive') and reread_at is null and not exists (
      select from index_backfills queued
      where queued.did = account.did and progress is null and not_before <= now()
    )`.execute(tx)
  await queueDueRereads(tx)
}

export async function queueDueRereads(tx: Database): Promise<void> {
  await sql`
    with due as (update index_accounts set reread_at = null where reread_at <= now() returning did)
    insert into index_backfills (did) select did from due order by did
    on conflict (did) do update set requests = index_backfills.requests + 1`.execute(tx)
}

/**
 * Some losses leave no trace in a stream: a repo's last commit, a `#sync` on Jetstream's older
 * wire, or a deletion across a resync of Tap. So each repo is compared with its host once a day.
 */
export async function queueDailyComparisons(tx: Database, limit: number): Promise<void> {
  await sql`
    with due as (
      update index_accounts set compared_at = now()
      where did = any(array(
        select did from index_accounts where compared_at < now() - interval '1 day'
        order by compared_at limit ${limit}
      ))
      returning did, status, is_guest
    )
    insert into index_backfills (did)
    select did from due where status in ('active', 'inactive') and not is_guest order by did
    on conflict do nothing`.execute(tx)
}
