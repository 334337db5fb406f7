import ipaddr from 'ipaddr.js'
import { sql } from 'kysely'
import type { Database } from '#lib/platform/db/schema.ts'
import { trim, type CappedTable } from '#lib/platform/db/trim.ts'

const MB = 1024 * 1024

export const CACHE_LIMITS = {
  totalBytes: 256 * MB,
  sourceBytes: 32 * MB,
  /** The least that a row counts for, which caps the number of rows too. */
  rowBytes: 16 * 1024,
}

/** Failures go first, as anyone can make them in another's name. Then the copies least recently used go. */
export const LOOKUPS: CappedTable = {
  name: 'off_protocol_lookups',
  order: sql`copy is null, used_at desc`,
}

/** An outcome without a copy is of use only while it is fresh. */
export const isLive = sql<boolean>`
  used_at > now() - case when copy is null then interval '1 minute' else interval '30 days' end`

/** The last two labels of a name, or three under the likes of `co.uk`. */
const DOMAIN = /[^.]+\.(?:(?:ac|com?|edu|gov|net|org)\.[a-z]{2}|[^.]+)$/

/** Whose share a record counts against. Subdomains and ports cost nothing, so they have no share of their own. */
export function sourceOf(url: string): string {
  const name = new URL(url).hostname.replace(/\.+$/, '').slice(-253)
  return ipaddr.isValid(name) ? name : (DOMAIN.exec(name)?.[0] ?? name)
}

/** Holds `source` to its share, and then the table to its cap. */
export async function evict(db: Database, source: string, limits: typeof CACHE_LIMITS) {
  await sql`delete from off_protocol_lookups where key in (
    select key from off_protocol_lookups where used_at < now() - interval '30 days'
    limit 100 for update skip locked)`.execute(db)
  await trim(db, LOOKUPS, sql`source = ${source}`, limits.sourceBytes)
  await trim(db, LOOKUPS, sql`true`, limits.totalBytes)
}
