import { sql } from 'kysely'
import { addAccounts } from '#lib/index/store/accounts.ts'
import { storeRows } from '#lib/index/store/apply.ts'
import { isEmbedded } from '#lib/platform/db/embedded.ts'
import { connectDatabase } from '#lib/platform/db/open.ts'
import { DERIVATION_VERSION } from '#lib/index/to-row.ts'
import { interrupted } from '../scripts/task.ts'
import { toChange } from '../tests/support/index-writes.ts'
import { openServices } from '../tests/support/services.ts'
import { communityEvents, RECORDS_PER_COMMUNITY } from './corpus.ts'

export const LABELER = 'did:web:labeler.test'
/** Nothing listens there, so a page that asked a host would fail. */
const NO_HOST = 'http://127.0.0.1:9'

/**
 * Stores that many sample records through the indexer's own code, as if each repo had just been read.
 * One account in 100 is inactive, and one measurement in 250 is taken down. It gives the DIDs of the inactive.
 */
export async function fillIndex(settings, size) {
  await using stack = new AsyncDisposableStack()
  const index = await openServices(settings)
  stack.defer(() => index.services.close())
  const { config, log } = index.deps
  const long = config.databaseUrl && connectDatabase({ ...config, allowsLongQueries: true }, log)
  if (long) stack.defer(long.close)
  const { db } = long || index.deps
  const run = async (query) => (await query.execute(db)).rows
  const sideBySide = (work) => Promise.all(Array.from({ length: isEmbedded(db) ? 1 : 3 }, work))

  // Building the indexes afterwards takes a fraction of the time.
  const indexes = await run(sql`select indexname, indexdef from pg_indexes
    where tablename in ('index_records', 'index_edges', 'notifications') and indexname not like '%pkey'`)
  for (const { indexname } of indexes) await run(sql`drop index ${sql.id(indexname)}`)

  let next = 0
  await sideBySide(async () => {
    while (next < size / RECORDS_PER_COMMUNITY) {
      interrupted.throwIfAborted()
      const rows = communityEvents(next++).map((event) => ({
        ...toChange(index, event),
        proof: 'inRepo',
      }))
      const invalid = rows.find(({ is_valid }) => !is_valid)
      if (invalid) throw new Error(`A sample record is invalid: ${JSON.stringify(invalid.record)}`)
      await addAccounts(db, [...new Set(rows.map(({ did }) => did))])
      await storeRows(db, rows)
    }
  })
  await sideBySide(async () => {
    for (let one; (one = indexes.pop());) {
      await db.transaction().execute(async (tx) => {
        await sql`set local maintenance_work_mem = '256MB'`.execute(tx)
        await sql.raw(one.indexdef).execute(tx)
      })
    }
  })

  await run(sql`
    update index_accounts account set
      handle = replace(record ->> 'displayName', ' ', '-') || '.test', pds = ${NO_HOST},
      claim = jsonb_build_object('handle', replace(record ->> 'displayName', ' ', '-') || '.test', 'verdict', 'valid'),
      collections = ${[...index.services.indexer.catalog.collections.keys()]}::text[],
      synced_rev = rev, read_at = now(), resolve_at = now() + interval '7 days', viewed_at = now() + interval '1 day',
      status = case when hashtext(account.did) % 100 = 0 then 'inactive' else 'active' end
    from index_records profile where profile.uri = 'at://' || account.did || '/app.certified.actor.profile/self'`)
  await run(sql`
    insert into index_labels (uri, val, src, neg, cts)
    select uri, '!takedown', ${LABELER}, false, now() from index_records
    where collection = 'org.hypercerts.context.measurement' and hashtext(uri) % 250 = 0`)
  await run(sql`update index_derivation set version = ${DERIVATION_VERSION}`)
  // Postgres would do this by itself within minutes, and Signet does it for the embedded database.
  await run(sql`vacuum analyze`)
  const inactive = await run(sql`select did from index_accounts where status = 'inactive'`)
  return new Set(inactive.map(({ did }) => did))
}
