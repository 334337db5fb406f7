import type { AtprotoDid } from '@atproto/did'
import { sql } from 'kysely'
import { BLUESKY_PROFILE } from '#lib/network/lexicons/collections.ts'
import { isEmbedded } from '#lib/platform/db/embedded.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import type { Log } from '#lib/platform/log.ts'
import type { RecordEvent } from '../events.ts'
import { pause } from '../pause.ts'
import { storeRows, writingIndex } from '../store/apply.ts'
import { toBlueskyProfileRow, upsertBlueskyProfiles } from '../store/bluesky-profiles.ts'
import { writeAllButRefused } from '../store/refused-values.ts'
import { DERIVATION_VERSION, toIndexRow, type RowDependencies } from '../to-row.ts'

type Dependencies = RowDependencies & { db: Database; log: Log }

interface Stored {
  did: AtprotoDid
  collection: string
  rkey: string
  rev: string
  cid: string
  value: unknown
}

/** Other writers wait for a batch, and on the embedded database so does everything else. */
const BATCHES = { embedded: { rows: 50, bytes: 200_000 }, server: { rows: 500, bytes: 2_000_000 } }

/**
 * Works the next batch of stored records out again from their own JSON, until all have the present
 * `DERIVATION_VERSION`, and says whether there was one. It asks no host, and is news to nobody.
 */
export async function rederive(deps: Dependencies, stop: AbortSignal): Promise<boolean> {
  const { db, log } = deps
  await sql`
    update index_derivation set version = ${DERIVATION_VERSION}, done_until = ''
    where version < ${DERIVATION_VERSION}`.execute(db)
  const after = await findPlace(db)
  if (after === undefined) return false

  const startedAt = performance.now()
  const batch = await nextKeys(db, after)
  await writeAllButRefused(batch, {
    write: (keys, isLast) =>
      writingIndex(db, async (tx) => {
        // Another process may have done this batch meanwhile.
        if ((await findPlace(tx)) !== after) return
        await rederiveRecords(deps, tx, keys)
        await rederiveProfiles(tx, keys)
        if (!isLast) return
        await sql`update index_derivation set done_until = ${batch.at(-1) ?? null}`.execute(tx)
      }),
    onRefused: (error) => log.warn({ error }, 'record not worked out again'),
  })
  if (batch.length === 0) return false
  // Half of the time is left to streams and to requests.
  await pause(performance.now() - startedAt, stop)
  return true
}

/** Undefined if nothing is left, or if the pass is a later release's. */
async function findPlace(db: Database): Promise<string | undefined> {
  const row = await db
    .selectFrom('index_derivation')
    .select('done_until')
    .where('version', '=', DERIVATION_VERSION)
    .executeTakeFirst()
  return row?.done_until ?? undefined
}

/** The URIs of records, and then the DIDs of Bluesky profiles, which sort after them. */
async function nextKeys(db: Database, after: string): Promise<string[]> {
  const most = BATCHES[isEmbedded(db) ? 'embedded' : 'server']
  const { rows } = await sql<{ key: string }>`
    select key from (
      select key, sum(bytes) over (order by key) - bytes as before from (
        (select uri as key, coalesce(bytes, 0) as bytes from index_records
          where uri > ${after} order by uri limit ${most.rows})
        union all
        (select did, 0 from index_bluesky_profiles where did > ${after} order by did limit ${most.rows})
      ) next
    ) sized where before < ${most.bytes} order by key limit ${most.rows}`.execute(db)
  return rows.map(({ key }) => key)
}

function toEvent({ did, collection, rkey, rev, cid, value }: Stored): RecordEvent {
  return { kind: 'record', did, collection, rkey, rev, content: { cid, value } }
}

async function rederiveRecords(deps: Dependencies, tx: Database, uris: string[]): Promise<void> {
  const { rows: held } = await sql<Stored & { original: string | null; sort_at: Date; now: Date }>`
    select did, split_part(uri, '/', 4) as collection, split_part(uri, '/', 5) as rkey, rev, cid,
      case when original is null then record end as value, original, sort_at,
      date_trunc('milliseconds', statement_timestamp()) as now
    from index_records where uri = any(${uris}::text[]) and record is not null`.execute(tx)
  const rows = held.flatMap(({ original, sort_at, ...stored }) => {
    const value: unknown = original === null ? stored.value : JSON.parse(original)
    const { row } = toIndexRow(deps, toEvent({ ...stored, value }))
    // What today's settings would refuse stays until the operator asks for a rebuild.
    return row?.record ? { ...row, sort_at: sort_at.toISOString() } : []
  })
  if (!held[0]) return
  await storeRows(tx, rows, { winsTies: true, keepsVerdicts: true })
  // A notification that is new here is as old as its record, so a read mark since then covers it.
  await sql`
    update notifications set created_at = (select indexed_at from index_records where uri = source)
    where source = any(${uris}::text[]) and created_at >= ${held[0].now}`.execute(tx)
}

async function rederiveProfiles(tx: Database, dids: string[]): Promise<void> {
  const { rows } = await sql<Stored>`
    select did, ${BLUESKY_PROFILE}::text as collection, 'self' as rkey, rev, cid, record as value
    from index_bluesky_profiles where did = any(${dids}::text[]) and record is not null`.execute(tx)
  await upsertBlueskyProfiles(
    tx,
    rows.flatMap((stored) => toBlueskyProfileRow(toEvent(stored)) ?? []),
  )
}
