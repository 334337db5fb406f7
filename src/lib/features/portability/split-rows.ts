import { groupBy } from '#lib/core/encoding/group-by.ts'
import { jsonBytes, MAX_BATCH, pack } from './batches.ts'
import type { ImportRow } from './import-row.ts'

/**
 * Batches whose rows each fit in one request. Rows that repeat a key or a record are moved
 * together, since a preview sees only one batch at a time.
 */
export function splitIntoBatches<Entry extends { row: ImportRow }>(entries: Entry[]): Entry[][] {
  const groups = groupBy(entries, ({ row }) =>
    JSON.stringify([row.collection, row.rkey ?? row.record]),
  )
  return pack([...groups.values()], MAX_BATCH, ({ row }) => jsonBytes(row))
}
