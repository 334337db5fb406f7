import type { AtprotoDid } from '@atproto/did'
import { sql } from 'kysely'
import { isJsonObject } from '#lib/core/encoding/json.ts'
import { BLUESKY_PROFILE } from '#lib/network/lexicons/collections.ts'
import { timeOfRev } from '#lib/network/repo/revision.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { isDeeperThan } from '#lib/platform/parse.ts'
import type { RecordEvent } from '../events.ts'
import { vectorOf, type Document } from '../search/document.ts'
import { toName } from '../search/record-words.ts'
import { storableJson } from '../text.ts'

/** An account's Bluesky profile at one revision. With no `record`, it has none. */
export interface BlueskyProfileRow {
  kind: 'blueskyProfile'
  did: AtprotoDid
  rev: string
  cid?: string
  record?: unknown
  name?: Document
}

/** Several times what its lexicon allows. */
const MAX_BYTES = 32_000

export function toBlueskyProfileRow(event: RecordEvent): BlueskyProfileRow | undefined {
  const { did, collection, rkey, rev, content } = event
  if (collection !== BLUESKY_PROFILE || rkey !== 'self' || timeOfRev(rev) === undefined) {
    return undefined
  }
  const none = { kind: 'blueskyProfile', did, rev } as const
  const { cid = '', value } = content ?? {}
  const isSound =
    /^\w{8,200}$/.test(cid) &&
    isJsonObject(value) &&
    !isDeeperThan(value, LIMITS.jsonDepth) &&
    Buffer.byteLength(JSON.stringify(value)) <= MAX_BYTES
  return isSound
    ? { ...none, cid, record: storableJson(value), name: toName(value.displayName) }
    : none
}

/** A profile alone brings no account into the index. */
export async function upsertBlueskyProfiles(tx: Database, rows: BlueskyProfileRow[]) {
  if (rows.length === 0) return
  await sql`
    insert into index_bluesky_profiles as held (did, rev, cid, record, name)
    select distinct on (did) did, rev, cid, record, ${vectorOf('name')}
    from jsonb_to_recordset(${JSON.stringify(rows)}::text::jsonb)
      as given (did text collate "C", rev text collate "C", cid text, record jsonb, name text[])
      join index_accounts using (did)
    where status in ('active', 'inactive') order by did, rev desc
    on conflict (did) do update
    set rev = excluded.rev, cid = excluded.cid, record = excluded.record, name = excluded.name
    where excluded.rev >= held.rev`.execute(tx)
}
