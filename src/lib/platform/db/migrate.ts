import { sql } from 'kysely'
import { Migrator, type Migration } from 'kysely/migration'
import * as kv from './migrations/0001-kv.ts'
import * as groups from './migrations/0002-groups.ts'
import * as mentions from './migrations/0003-mentions.ts'
import * as index from './migrations/0004-index.ts'
import * as gates from './migrations/0005-gates.ts'
import * as groupRefusals from './migrations/0006-group-refusals.ts'
import * as repoHeads from './migrations/0007-repo-heads.ts'
import * as offProtocol from './migrations/0008-off-protocol.ts'
import * as mutes from './migrations/0009-mutes.ts'
import * as readModel from './migrations/0010-read-model.ts'
import * as search from './migrations/0011-search.ts'
import * as caches from './migrations/0012-caches.ts'
import type { Database } from './schema.ts'

/** Append only: a released migration never changes. */
const MIGRATIONS: Record<string, Migration> = {
  '0001-kv': kv,
  '0002-groups': groups,
  '0003-mentions': mentions,
  '0004-index': index,
  '0005-gates': gates,
  '0006-group-refusals': groupRefusals,
  '0007-repo-heads': repoHeads,
  '0008-off-protocol': offProtocol,
  '0009-mutes': mutes,
  '0010-read-model': readModel,
  '0011-search': search,
  '0012-caches': caches,
}

const provider = { getMigrations: () => Promise.resolve(MIGRATIONS) }

/**
 * Replicas may start together, so one transaction holds the lock and makes every table, Kysely's own too.
 * The lock ends with the transaction, and so cannot stay behind on a pooler's connection.
 */
export async function migrate(db: Database, upTo?: string): Promise<void> {
  await db.transaction().execute(async (tx) => {
    await sql`select pg_advisory_xact_lock(hashtext('migrations'))`.execute(tx)
    const migrator = new Migrator({ db: tx, provider })
    const { error } = await (upTo ? migrator.migrateTo(upTo) : migrator.migrateToLatest())
    if (error) throw new Error('A migration failed', { cause: error })
  })
}

/** `unknown` counts those that a later release has run. */
export async function compareMigrations(db: Database) {
  const all = await new Migrator({ db, provider }).getMigrations()
  const run = all.filter(({ executedAt }) => executedAt).length
  const { rows } = run > 0 ? await sql`select from kysely_migration`.execute(db) : { rows: [] }
  return { pending: all.length - run, unknown: rows.length - run }
}
