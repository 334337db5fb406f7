import { sql, type RawBuilder } from 'kysely'
import { isEmbedded } from './embedded.ts'
import type { Database, Tables } from './schema.ts'

/** A table of copies, whose rows have a `key` and count for `bytes`. */
export interface CappedTable {
  name: keyof Tables
  /** The rows that come last in this order go first. */
  order: RawBuilder<unknown>
}

/** Eviction goes this far under a cap, so that the next writes need none. */
const LOW_WATER = 0.9
const VACUUM_EVERY_BYTES = 8 * 1024 * 1024

/** Holds the rows that meet `among` to `maxBytes`. */
export async function trim(
  db: Database,
  { name, order }: CappedTable,
  among: RawBuilder<unknown>,
  maxBytes: number,
): Promise<void> {
  const table = sql.table(name)
  // Two replicas that trim at once would otherwise lock the same rows in different orders.
  await sql`
    delete from ${table} where key in (
      select key from ${table}
      where (select sum(bytes) from ${table} where ${among}) > ${maxBytes}
        and key in (
          select key from (
            select key, sum(bytes) over (order by ${order}, key) as kept from ${table} where ${among}
          ) ranked where kept > ${Math.floor(maxBytes * LOW_WATER)})
      for update skip locked)`.execute(db)
}

/**
 * Gives the function to tell of each write. The embedded database has no autovacuum, and would
 * never reuse the room of what is gone.
 */
export function createVacuum(db: Database, { name }: CappedTable) {
  let writtenBytes = 0
  return async function noteWritten(bytes: number): Promise<void> {
    if (!isEmbedded(db) || (writtenBytes += bytes) < VACUUM_EVERY_BYTES) return
    writtenBytes = 0
    await sql`vacuum ${sql.table(name)}`.execute(db)
  }
}
