import { sql } from 'kysely'
import type { Identity } from '#lib/network/directory/directory.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { writingIndex } from './apply.ts'

type Found = Omit<Identity, 'pds'>

const waiting = new WeakMap<Database, { found: Found[]; saved: Promise<void> }>()

/**
 * Saves what a lookup found. All that are found while other writers have their turn share the next
 * one, so that a stream's batches do not queue behind one transaction for each new account.
 */
export function saveIdentity(db: Database, identity: Found): Promise<void> {
  let batch = waiting.get(db)
  if (!batch) {
    const found: Found[] = []
    const close = () => waiting.get(db)?.found === found && waiting.delete(db)
    const saved = writingIndex(db, (tx) => {
      close()
      return saveAll(tx, found)
    }).finally(close)
    waiting.set(db, (batch = { found, saved }))
  }
  batch.found.push(identity)
  return batch.saved
}

async function saveAll(tx: Database, all: Found[]): Promise<void> {
  const byDid = new Map(all.map(({ did, handle, claim }) => [did, { did, handle, claim }]))
  // Of two accounts that were each seen to have one handle, the later has it.
  const latest = new Map([...byDid.values()].map((one) => [one.handle ?? one.did, one]))
  const given = sql`jsonb_to_recordset(${JSON.stringify([...latest.values()])}::text::jsonb)
    as given (did text, handle text, claim jsonb)`
  await sql`
    update index_accounts held set handle = null, claim = null, resolve_at = now()
    from ${given} where held.handle = given.handle and held.did <> given.did`.execute(tx)
  // A doubt that was raised during the lookup stays due. DNS can also change with no event,
  // which for a guest matters only when somebody looks again.
  await sql`
    update index_accounts held set handle = given.handle, claim = given.claim, failed_resolves = 0,
      resolve_at = case when resolve_at <= now() then resolve_at when is_guest then 'infinity'
        else now() + interval '7 days' end
    from ${given} where held.did = given.did and resolve_at is not null`.execute(tx)
}
