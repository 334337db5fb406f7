import { sql } from 'kysely'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { edgesOf } from '../backing/to-edges.ts'
import type { IndexRow } from '../to-row.ts'

/** Replaces the edges of changed records. */
export async function syncEdges(tx: Database, changed: IndexRow[]): Promise<void> {
  if (changed.length === 0) return
  const edges = changed.map((row) => {
    const { uri: source, did: author, cid, sort_at } = row
    const own = { source, author, cid, sort_at, item: currentUri(source) }
    return edgesOf(row).map((edge, place) => ({ ...own, ...edge, place }))
  })
  // The insert counts what was deleted, so that it cannot begin before the delete has ended.
  await sql`
    with stale as (delete from index_edges where source = any(${changed.map(({ uri }) => uri)}::text[]) returning 1)
    insert into index_edges
    select * from jsonb_populate_recordset(null::index_edges, ${JSON.stringify(edges.flat())}::text::jsonb)
    where (select count(*) from stale) >= 0`.execute(tx)
}
