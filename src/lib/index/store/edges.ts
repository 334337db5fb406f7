import { sql } from 'kysely'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import type { Edge } from '../backing/edge.ts'
import { edgesOf } from '../backing/to-edges.ts'
import type { IndexRow } from '../to-row.ts'

/** What an edge takes in the database, which can be hundreds of times what it took in its record. */
const EDGE_BYTES = 600
const EDGES_AT_ONCE = 10_000

const known = new WeakMap<IndexRow, Edge[]>()

/** They are worked out as a row joins its batch, so that no writer holds the lock for that. */
function edgesOfRow(row: IndexRow): Edge[] {
  const edges = known.get(row) ?? edgesOf(row)
  known.set(row, edges)
  return edges
}

export const bytesOfEdges = (row: IndexRow) => edgesOfRow(row).length * EDGE_BYTES

/** Replaces the edges of changed records. */
export async function syncEdges(tx: Database, changed: IndexRow[]): Promise<void> {
  const edges = changed.flatMap((row) => {
    const { uri: source, did: author, cid, sort_at } = row
    const own = { source, author, cid, sort_at, item: currentUri(source) }
    return edgesOfRow(row).map((edge, place) => ({ ...own, ...edge, place }))
  })
  for (let stale = changed.map(({ uri }) => uri); stale.length + edges.length > 0; stale = []) {
    const some = JSON.stringify(edges.splice(0, EDGES_AT_ONCE))
    // The insert counts what was deleted, so that it cannot begin before the delete has ended.
    await sql`
      with stale as (delete from index_edges where source = any(${stale}::text[]) returning 1)
      insert into index_edges select * from jsonb_populate_recordset(null::index_edges, ${some}::text::jsonb)
      where (select count(*) from stale) >= 0`.execute(tx)
  }
}
