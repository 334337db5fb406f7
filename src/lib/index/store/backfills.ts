import type { AtprotoDid } from '@atproto/did'
import { sql, type RawBuilder, type Selectable } from 'kysely'
import type { BackfillProgress, IndexTables } from '#lib/platform/db/index-schema.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { storable, storableJson } from '../text.ts'

/** A request that comes during a pass is counted, and gets a pass of its own. */
const ASK_AGAIN = sql`
  on conflict (did) do update set
    requests = index_backfills.requests + 1,
    not_before = case when index_backfills.failures > 0 then now() else index_backfills.not_before end,
    failures = 0`

/** A guest that is asked for by name is a guest no more, and is read without limits. */
export async function requestBackfill(db: Database, dids: string[]): Promise<void> {
  if (dids.length === 0) return
  await sql`
    with admitted as (
      update index_accounts set is_guest = false, synced_rev = case when not is_partial then synced_rev end
      where is_guest and did = any(${dids}::text[]) returning did
    ), unchecked as (
      update index_records set verify_at = now()
      where did = any(array(select did from admitted)) and (signed_by is not null or wallet_verdict is not null)
    )
    insert into index_backfills (did)
    select unnest(${[...new Set(dids)].sort()}::text[]) ${ASK_AGAIN}`.execute(db)
}

export async function requestBackfillOfAll(db: Database): Promise<void> {
  await sql`
    insert into index_backfills (did)
    select did from index_accounts where status in ('active', 'inactive') and not is_guest order by did
    ${ASK_AGAIN}`.execute(db)
}

/** `failing` are those whose last try failed. They are tried again later, less and less often. */
export async function countBackfills(db: Database): Promise<{ waiting: number; failing: number }> {
  const { rows } = await sql<{ waiting: number; failing: number }>`
    select count(*) filter (where failures = 0)::int as waiting,
      count(*) filter (where failures > 0)::int as failing
    from index_backfills`.execute(db)
  return rows[0] ?? { waiting: 0, failing: 0 }
}

export type Claim = NonNullable<Awaited<ReturnType<typeof claim>>>

/** Longer than one call to a host can take. If its worker dies, a repo waits this long. */
const CLAIMED_UNTIL = sql<Date>`now() + interval '30 seconds'`
const MAX_FAILURES = 12

/** Takes the repo that has been due the longest, and keeps other workers off it. */
export function claimBackfill(db: Database, without: { dids: string[]; retries: boolean }) {
  return claim(
    db,
    sql`not_before <= now() and did <> all(${without.dids}::text[]) and (failures = 0 or not ${without.retries})`,
  )
}

/** Takes a repo for which a page is waiting, unless another worker has it. */
export function claimBackfillOf(db: Database, did: AtprotoDid) {
  return claim(db, sql`did = ${did} and not_before <= now()`)
}

async function claim(db: Database, which: RawBuilder<unknown>) {
  const { rows } = await sql<Selectable<IndexTables['index_backfills']> & { isGuest: boolean }>`
    update index_backfills claimed set not_before = ${CLAIMED_UNTIL},
      last_error = case when failures > 0 then last_error end
    where did = (
      select did from index_backfills where ${which} order by not_before limit 1 for update skip locked
    )
    returning *, exists (select from index_accounts where did = claimed.did and is_guest) as "isGuest"`.execute(
    db,
  )
  if (!rows[0]) return undefined
  const { did, requests, progress, failures, isGuest } = rows[0]

  async function update(within: Database, next: BackfillProgress | null, due: RawBuilder<Date>) {
    const json = next && JSON.stringify(storableJson(next))
    await within
      .updateTable('index_backfills')
      .set({ progress: sql`${json}::text::jsonb`, not_before: due, failures: 0, last_error: null })
      .where('did', '=', did)
      .execute()
  }

  async function finish(request = requests): Promise<void> {
    await sql`delete from index_backfills where did = ${did} and requests = ${request}`.execute(db)
    await update(db, null, sql`now()`)
  }

  return {
    did,
    requests,
    progress,
    isGuest,
    finish,
    save: (tx: Database, next: BackfillProgress) => update(tx, next, CLAIMED_UNTIL),
    putBack: (next: BackfillProgress) => update(db, next, sql`now()`),
    /** For a repo whose host's budget is spent, which is no failure. */
    async putOff(seconds: number): Promise<void> {
      await sql`
        update index_backfills set not_before = now() + interval '1 second' * ${seconds}::int,
          last_error = 'Its host’s allowance is spent'
        where did = ${did}`.execute(db)
    },
    /** The waits add up to about a day, and then the repo is given up until it is asked for again. */
    async fail(reason: string): Promise<void> {
      await sql`update index_accounts set failed_at = now() where did = ${did}`.execute(db)
      // A guest's host is asked again only if somebody looks again.
      if (isGuest || failures >= MAX_FAILURES) {
        // What a gap hid is still missing, so the repo's next commit must not count as following.
        await sql`update index_accounts set head_rev = null, head_data = null where did = ${did}`.execute(
          db,
        )
        return finish()
      }
      await sql`
        update index_backfills set failures = failures + 1, last_error = ${storable(reason)},
          not_before = now() + interval '15 seconds' * 2 ^ failures
        where did = ${did}`.execute(db)
    },
  }
}
