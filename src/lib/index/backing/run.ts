import { sql, type RawBuilder } from 'kysely'
import { isCanceled, isEmbedded } from '#lib/platform/db/embedded.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { inTurn } from '#lib/platform/db/turns.ts'
import { SignetError } from '#lib/platform/errors.ts'

/** How long such a query may run, and how long it may wait for its turn on the embedded database. */
export const STATUS_MS = 2500
const TURN_MS = 10_000

/**
 * Runs a query that works out statuses. It has dozens of small lookups, and their estimated cost
 * makes Postgres compile it first, which takes far longer than running it.
 */
export function runStatusQuery<Row>(db: Database, query: RawBuilder<Row>): Promise<Row[]> {
  // GraphQL's own transaction has a time limit already.
  const limit = db.isTransaction
    ? sql``
    : sql`, set_config('statement_timeout', ${String(STATUS_MS)}, true)`
  async function run(within: Database): Promise<Row[]> {
    if (!isEmbedded(db)) await sql`select set_config('jit', 'off', true) ${limit}`.execute(within)
    return (await query.execute(within)).rows
  }
  if (db.isTransaction) return run(db)
  const running = isEmbedded(db)
    ? inTurn(db, Date.now() + TURN_MS, () => run(db))
    : db.transaction().execute(run)
  return running.catch((cause: unknown) => {
    throw isCanceled(cause) ? new SignetError('QueryTooSlow', {}, { cause }) : cause
  })
}
