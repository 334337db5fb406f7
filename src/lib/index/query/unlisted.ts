import { sql } from 'kysely'
import { withDatabase } from '#lib/platform/db/outage.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import { storable } from '../text.ts'
import { isListed } from './filter.ts'

/** Those of `dids` that are unlisted groups. While the database is down, none is. */
export async function findUnlisted(db: Database, dids: readonly string[]): Promise<Set<string>> {
  if (dids.length === 0) return new Set()
  const query = sql<{ did: string }>`
    select given.did from unnest(${dids.map(storable)}::text[]) given (did)
    where not ${isListed(sql`given.did`)}`
  const found = await unlessSlowOrDown(withDatabase(() => query.execute(db)))
  return new Set(found?.rows.map(({ did }) => did))
}
