import type { AtprotoDid } from '@atproto/did'
import { sql } from 'kysely'
import type { JsonObject } from '#lib/core/encoding/json.ts'
import type { Job } from '#lib/index/jobs/work.ts'
import { isActive } from '#lib/index/query/filter.ts'
import { LOCATION } from '#lib/network/lexicons/collections.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import type { BlobShapes } from './blob-shapes.ts'
import { shapeBlobIn } from './load-place.ts'

/** Of the index's changes, in one step. */
const STEP = 5000
/** A step's records are in memory together. The shape of a larger one waits for its first view. */
const MAX_RECORD_BYTES = 8192

/** The job that fetches the shapes of locations as they reach the index, so that their first view has its map. */
export function fetchNewShapes(db: Database, shapes: BlobShapes): Job {
  let done: number | undefined
  return async (stop) => {
    const { rows } = await sql<{ latest: number }>`
      select coalesce(max(last_change), 0)::float8 as latest from index_records`.execute(db)
    const latest = rows[0]?.latest ?? 0
    const from = done ?? latest
    const until = Math.min(latest, from + STEP)
    done = until
    if (until <= from) return false

    const { rows: found } = await sql<{ did: AtprotoDid; record: JsonObject }>`
      select did, record
      from (select * from index_records where last_change > ${from} and last_change <= ${until} offset 0) r
      where collection = ${LOCATION} and record -> 'location' ? 'blob' and bytes <= ${MAX_RECORD_BYTES}
        and ${isActive(sql`r.did`)}`.execute(db)
    for (const { did, record } of found) {
      const blob = shapeBlobIn(did, record)
      if (blob && !stop.aborted) await shapes.prepare(blob)
    }
    return until < latest
  }
}
