import { sql } from 'kysely'
import { FOLLOW } from '#lib/network/lexicons/collections.ts'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { storable } from '../text.ts'
import { filterSql } from './filter.ts'
import { STORED_COLUMNS, toIndexed, type IndexedRecord, type StoredRow } from './record.ts'

function isAtOneOf(uris: readonly string[]) {
  const wanted = [...new Set(uris.flatMap((uri) => [uri, currentUri(uri)]))].map(storable)
  return sql`r.uri = any(${wanted}::text[]) and ${filterSql({ labelers: [] })}`
}

/** How much `findRecords` would read. */
export async function countBytes(db: Database, uris: readonly string[]): Promise<number> {
  const { rows } = await sql<{ bytes: number | null }>`
    select sum(r.bytes)::float8 as bytes from index_records r where ${isAtOneOf(uris)}`.execute(db)
  return rows[0]?.bytes ?? 0
}

/** The record at each URI, also one that has moved to its collection's new name. */
export async function findRecords(
  db: Database,
  uris: readonly string[],
): Promise<(IndexedRecord | undefined)[]> {
  const { rows } = await sql<StoredRow>`
    select ${STORED_COLUMNS} from index_records r where ${isAtOneOf(uris)}`.execute(db)
  const found = new Map(rows.map((row) => [row.uri, toIndexed(row)]))
  return uris.map((uri) => found.get(uri) ?? found.get(currentUri(uri)))
}

export async function findHandles(db: Database, dids: readonly string[]) {
  const { rows } = await sql<{ did: string; handle: string | null }>`
    select did, handle from index_accounts
    where did = any(${dids}::text[]) and status = 'active' and not is_guest`.execute(db)
  const handles = new Map(rows.map(({ did, handle }) => [did, handle]))
  return dids.map((did) => handles.get(did) ?? null)
}

export async function isFollowing(db: Database, did: string, subject: string): Promise<boolean> {
  const { rows } = await sql`
    select from index_records
    where did = ${did} and collection = ${FOLLOW} and record ->> 'subject' = ${subject}
    limit 1`.execute(db)
  return rows.length > 0
}
