import type { AtprotoDid } from '@atproto/did'
import { sql } from 'kysely'
import type { Directory, Identity } from '#lib/network/directory/directory.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { hasCode, isExpected } from '#lib/platform/errors.ts'
import { saveIdentity } from '../store/identities.ts'
import type { Queue } from './pool.ts'

interface Dependencies {
  db: Database
  directory: Directory
}

type Claim = NonNullable<Identity['claim']>

/** The waits before this many lookups add up to about a week. */
const MAX_FAILURES = 14
const CLAIMED_FOR = sql`interval '10 minutes'`

/** The accounts whose handles are new or in doubt. */
export function handleQueue({ db, directory }: Dependencies): Queue<{ did: AtprotoDid }> {
  return {
    size: 32,
    perAccount: 1,
    async claim(without) {
      const { rows } = await sql<{ did: AtprotoDid }>`
        update index_accounts set resolve_at = now() + ${CLAIMED_FOR}
        where did = (
          select did from index_accounts where resolve_at <= now()
            and did <> all(${without.dids}::text[]) and (failed_resolves = 0 or not ${without.retries})
          order by resolve_at limit 1 for update skip locked
        )
        returning did`.execute(db)
      return rows[0]
    },
    run: async ({ did }) => void (await checkHandle({ db, directory }, did)),
  }
}

/** For a check that is made at once. If the process ends first, the queue makes it later. */
export async function claimHandleCheck(db: Database, did: AtprotoDid): Promise<void> {
  await sql`
    update index_accounts set resolve_at = now() + ${CLAIMED_FOR}
    where did = ${did} and status in ('active', 'inactive')`.execute(db)
}

/** Looks the account's identity up afresh, saves it, and says whether it could be told. */
export async function checkHandle(
  { db, directory }: Dependencies,
  did: AtprotoDid,
): Promise<boolean> {
  const identity = await lookUp(directory, did)
  if (identity?.claim?.verdict === 'unchecked') await saveUncheckedClaim(db, did, identity.claim)
  const isTold = !!identity && identity.claim?.verdict !== 'unchecked'
  await (isTold ? saveIdentity(db, { did, ...identity }) : noteFailure(db, did))
  return isTold
}

/** An outage leaves a handle as it was, unless the document has come to name another. */
async function saveUncheckedClaim(db: Database, did: AtprotoDid, claim: Claim): Promise<void> {
  await sql`
    update index_accounts set handle = null, claim = ${JSON.stringify(claim)}::text::jsonb
    where did = ${did} and handle is distinct from ${claim.handle} and resolve_at is not null`.execute(
    db,
  )
}

/** A handle outlasts an outage, but a domain that has lapsed and shows a web page never comes back. */
async function noteFailure(db: Database, did: AtprotoDid): Promise<void> {
  await sql`
    update index_accounts set failed_resolves = failed_resolves + 1,
      handle = case when failed_resolves < ${MAX_FAILURES} then handle end,
      claim = case when failed_resolves < ${MAX_FAILURES} then claim else claim || '{"verdict": "unchecked"}' end,
      resolve_at = case when resolve_at <= now() then resolve_at when is_guest then 'infinity'
        else now() + least(interval '10 minutes' * 2 ^ least(failed_resolves, 8), interval '1 day') end
    where did = ${did} and resolve_at is not null`.execute(db)
}

/** Undefined while it cannot be told. */
async function lookUp(
  directory: Directory,
  did: AtprotoDid,
): Promise<Pick<Identity, 'handle' | 'claim'> | undefined> {
  try {
    return await directory.resolve({ did }, { fresh: true })
  } catch (error) {
    if (!isExpected(error)) throw error
    const isNobody = hasCode(error, 'DidNotFound', 'NoPds', 'HostNotAllowed')
    return isNobody ? { handle: null, claim: undefined } : undefined
  }
}
