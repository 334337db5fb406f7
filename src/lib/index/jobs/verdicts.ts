import { sql, type RawBuilder } from 'kysely'
import pLimit from 'p-limit'
import { toReport } from '#lib/core/verdict/report.ts'
import { fetchProvenRecord } from '#lib/core/verify/fetch-proven-record.ts'
import type { Sources } from '#lib/core/verify/sources.ts'
import { verifyRecord } from '#lib/core/verify/verify-record.ts'
import { isLinkCollection } from '#lib/core/wallet/collections.ts'
import type { Config } from '#lib/platform/config/config.ts'
import type { IndexTables } from '#lib/platform/db/index-schema.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { toIndexed, type IndexedRecord, type StoredRow } from '../query/record.ts'
import { storeRows, unlessGone } from '../store/apply.ts'
import { noteGaps } from '../store/gaps.ts'
import { storableJson } from '../text.ts'
import { toIndexRow, type RowDependencies } from '../to-row.ts'
import type { Queue } from './pool.ts'

interface Dependencies extends RowDependencies {
  db: Database
  sources: Sources
}

/** `claim` is the time until which it is kept from other workers, to the microsecond. */
type DueRecord = IndexedRecord & { claim: string; proof: Proof }
type Proof = IndexTables['index_records']['proof']

/** One record's share: each lookup can hold megabytes, and a hundred that hang take minutes. */
const LOOKUPS = { atOnce: 8, startWithinMs: 30_000 }

/** The signatures and wallet proofs that are due. The CLI and the browser check with the same code. */
export function verdictQueue(deps: Dependencies): Queue<DueRecord> {
  return {
    size: 32,
    perAccount: 4,
    claim: (without) =>
      claimRecord(
        deps.db,
        sql`
          select uri from index_records where verify_at <= now()
            and did <> all(${without.dids}::text[]) and (failed_checks = 0 or not ${without.retries})
          order by verify_at limit 1 for update skip locked`,
      ),
    run: (record) => checkRecord({ ...deps, sources: withinBudget(deps.sources) }, record),
  }
}

/** Checks one record at once, for a page that is waiting. */
export async function checkRecordAt(deps: Dependencies, uri: string): Promise<void> {
  const record = await claimRecord(deps.db, sql`${uri}`)
  if (record) await checkRecord({ ...deps, sources: withinBudget(deps.sources) }, record)
}

async function claimRecord(db: Database, uri: RawBuilder<unknown>): Promise<DueRecord | undefined> {
  const { rows } = await sql<StoredRow & { claim: string; proof: Proof }>`
    update index_records set verify_at = now() + interval '10 minutes'
    where uri = (${uri}) and record is not null
    returning *, verify_at::text as claim`.execute(db)
  return rows[0] && { ...toIndexed(rows[0]), claim: rows[0].claim, proof: rows[0].proof }
}

/** A lookup past the budget fails, which leaves its signature unchecked. */
function withinBudget(sources: Sources): Sources {
  const inTurn = pLimit(LOOKUPS.atOnce)
  const until = Date.now() + LOOKUPS.startWithinMs
  const ask = <T>(lookup: () => Promise<T>) =>
    inTurn(() => (Date.now() < until ? lookup() : Promise.reject(new Error('Out of time'))))
  return {
    didDocument: (did) => ask(() => sources.didDocument(did)),
    plcLog: (did) => ask(() => sources.plcLog(did)),
    recordProof: (pds, path) => ask(() => sources.recordProof(pds, path)),
    resolveHandle: (handle) => ask(() => sources.resolveHandle(handle)),
    // A link makes one call, and its signatures must not crowd that out.
    callChain: sources.callChain,
  }
}

/** Tap sends no event for a new key, so with no other stream only a check can find one. */
function recheckInterval({ tap, relayUrls, jetstreamUrl }: Config['index']) {
  return tap && !jetstreamUrl && relayUrls.length === 0
    ? sql`interval '1 hour'`
    : sql`interval '1 day'`
}

/**
 * Whether the repo's signed commit holds this version. If it holds another, the host has moved on or
 * has served what the account never signed. Either way, the proven version takes this one's place.
 */
async function prove(deps: Dependencies, { did, rkey, cid, stored }: DueRecord): Promise<Proof> {
  const { collection } = stored
  const proven = await fetchProvenRecord({ authority: did, collection, rkey }, deps.sources)
  if (proven.code === 'notInRepo') await unlessGone(deps.db, did, (tx) => noteGaps(tx, [did]))
  if (proven.code !== 'inRepo' || proven.cid === cid) return proven.code

  const event = { kind: 'record', did, collection, rkey, rev: proven.rev, isProven: true } as const
  const { row } = toIndexRow(deps, { ...event, content: proven })
  await unlessGone(deps.db, did, (tx) => storeRows(tx, row ? [row] : [], { winsTies: true }))
  return 'wanted'
}

async function checkRecord(deps: Dependencies, due: DueRecord): Promise<void> {
  const { config, db, sources } = deps
  const { uri, cid, did, stored, claim } = due
  const { collection, value: record } = stored
  const [{ checks }, proof] = await Promise.all([
    verifyRecord({ record, collection, repo: did }, sources),
    due.proof && due.proof !== 'inRepo' ? prove(deps, due) : null,
  ])
  const [wallet, signatures] = isLinkCollection(collection)
    ? [checks.find(({ kind }) => kind === 'wallet'), checks.filter(({ kind }) => kind !== 'wallet')]
    : [undefined, checks]

  // A key can be retired, a proof deleted and a contract given away. A plain key's word is for ever.
  const isSettled = checks.every(({ code }) => code === 'plainKey')
  const hasFailed = checks.some(({ verdict }) => verdict === 'unchecked')
  const wait = hasFailed
    ? sql`least(interval '30 seconds' * 2 ^ least(failed_checks, 12), interval '1 day')`
    : recheckInterval(config.index)
  // A slow check must not overwrite the verdict of one that began after it, but any verdict is better
  // than none, and is then checked again. A guest's next check waits for a view.
  await sql`
    update index_records set
      signature_verdict = ${toReport(signatures).verdict},
      wallet_verdict = ${wallet?.verdict ?? (isLinkCollection(collection) ? 'unchecked' : null)},
      checks = ${JSON.stringify(storableJson(checks))}::text::jsonb,
      proof = coalesce(${proof}, proof), verified_at = now(),
      failed_checks = ${hasFailed ? sql`failed_checks + 1` : sql`0`},
      verify_at = case when verify_at <= now() then verify_at when verify_at <> ${claim}::text::timestamptz then now()
        when proof = 'wanted' and ${proof === null} then now()
        when exists (select from index_accounts where did = ${did} and is_guest) then null
        else ${isSettled ? sql`null` : sql`now() + ${wait}`} end
    where uri = ${uri} and cid = ${cid}
      and (verify_at = ${claim}::text::timestamptz or verify_at <= now() or checks is null)`.execute(
    db,
  )
}
