import { sql, type RawBuilder } from 'kysely'
import { isCanceled, isEmbedded } from '#lib/platform/db/embedded.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { inTurn } from '#lib/platform/db/turns.ts'
import { SignetError } from '#lib/platform/errors.ts'

const TIMEOUT_MS = 5000

/**
 * Runs a query that works out statuses. It has dozens of small lookups, and their estimated cost
 * makes Postgres compile it first, which takes far longer than running it.
 */
export async function runStatusQuery<Row>(db: Database, query: RawBuilder<Row>): Promise<Row[]> {
  if (isEmbedded(db)) {
    return inTurn(db, Date.now() + TIMEOUT_MS, async () => (await query.execute(db)).rows)
  }
  // GraphQL's own transaction has a time limit already.
  const limit = db.isTransaction
    ? sql``
    : sql`, set_config('statement_timeout', ${String(TIMEOUT_MS)}, true)`
  async function run(tx: Database): Promise<Row[]> {
    await sql`select set_config('jit', 'off', true) ${limit}`.execute(tx)
    return (await query.execute(tx)).rows
  }
  if (db.isTransaction) return run(db)
  return db
    .transaction()
    .execute(run)
    .catch((cause: unknown) => {
      throw isCanceled(cause) ? new SignetError('QueryTooSlow', {}, { cause }) : cause
    })
}
