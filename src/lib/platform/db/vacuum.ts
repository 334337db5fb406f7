import { sql } from 'kysely'
import { isEmbedded } from './embedded.ts'
import type { Database } from './schema.ts'
import { inTurn } from './turns.ts'

/** In pages of 8 KB. A table is due when it has grown by half, within these bounds. */
const GROWTH = { least: 16, most: 2000 }
/** A tenth of the usual, which samples 3,000 rows. Nothing else runs meanwhile. */
const STATISTICS_TARGET = 10

/**
 * PGlite has no autovacuum, so its planner would never have statistics, and the space of replaced
 * rows would never be used again. This tends one table that is due, and says whether there was one.
 */
export async function vacuumEmbedded(db: Database): Promise<boolean> {
  if (!isEmbedded(db)) return false
  // `relpages` is the size at the last vacuum. A table that reuses its space does not grow.
  const { rows } = await sql<{ name: string }>`
    select relname as name from pg_class
    where relkind = 'r' and relnamespace = 'public'::regnamespace
      and pg_relation_size(oid) / 8192 - relpages >=
        least(greatest(relpages / 2, ${sql.lit(GROWTH.least)}), ${sql.lit(GROWTH.most)})
    limit 1`.execute(db)
  const [due] = rows
  if (!due) return false
  await inTurn(db, Infinity, async () => {
    await sql`set default_statistics_target = ${sql.lit(STATISTICS_TARGET)}`.execute(db)
    await sql`vacuum (analyze) ${sql.id(due.name)}`.execute(db)
  })
  return true
}
