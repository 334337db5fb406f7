import type { BackfillProgress } from '#lib/platform/db/index-schema.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { bytesOfEdges } from '../store/edges.ts'
import type { IndexRow } from '../to-row.ts'

/** What a row costs beside its record: its other columns and their indexes. */
const ROW_BYTES = 1000

/**
 * Cuts a page of a guest's repo down to what its copy has room for. `next` is where an unlimited
 * pass would go on. A collection is read newest first, so it is the oldest records that are left out.
 */
export function withinGuestLimits(
  page: IndexRow[],
  next: BackfillProgress,
): { rows: IndexRow[]; next: BackfillProgress } {
  const { bytesEach, recordsPerCollection } = LIMITS.guests
  let { bytes = 0 } = next
  // An empty page costs too, or a host could invent them for ever.
  bytes += ROW_BYTES
  const rows = page.filter(
    (row) => (bytes += ROW_BYTES + (row.bytes ?? 0) + bytesOfEdges(row)) <= bytesEach,
  )
  if (bytes > bytesEach) {
    return { rows, next: { ...next, collections: [], bytes: bytesEach, isPartial: true } }
  }
  if (!next.cursor) return { rows, next: { ...next, bytes, taken: 0 } }

  const taken = (next.taken ?? 0) + page.length
  if (taken <= recordsPerCollection) return { rows, next: { ...next, bytes, taken } }
  const collections = next.collections.slice(1)
  return {
    rows: rows.slice(0, rows.length - (taken - recordsPerCollection)),
    next: { ...next, collections, cursor: undefined, bytes, taken: 0, isPartial: true },
  }
}
