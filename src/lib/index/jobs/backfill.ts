import type { AtprotoDid } from '@atproto/did'
import { isValidNsid } from '@atproto/syntax'
import { sql } from 'kysely'
import { rkeyOf } from '#lib/core/encoding/record-uri.ts'
import { readRepoSlice } from '#lib/core/verify/repo-slice.ts'
import type { Sources } from '#lib/core/verify/sources.ts'
import { CERTIFIED_PROFILE } from '#lib/network/lexicons/collections.ts'
import {
  isNowhere,
  latestRev,
  queryHost,
  repoStatus,
  type HostDependencies,
} from '#lib/network/repo/host.ts'
import { listCollections, readRecordPage } from '#lib/network/repo/pager.ts'
import type { BackfillProgress } from '#lib/platform/db/index-schema.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { describeBriefly, type Log } from '#lib/platform/log.ts'
import { accountStatus, withOwnCid } from '../events.ts'
import {
  addAccounts,
  changeStatus,
  queueHandleChecks,
  findAccounts,
  isGone,
  type AccountState,
} from '../store/accounts.ts'
import { storeRows, writingIndex } from '../store/apply.ts'
import { claimBackfill, type Claim } from '../store/backfills.ts'
import { advanceHeads } from '../store/heads.ts'
import { writeAllButRefused } from '../store/refused-values.ts'
import { toIndexRow, type IndexRow, type RowDependencies } from '../to-row.ts'
import type { Queue } from './pool.ts'

export type BackfillDependencies = RowDependencies &
  HostDependencies & {
    db: Database
    log: Log
    sources: Sources
    /** Tells the stream's source to follow the repo from here on, if it must be told. */
    enrol?: (did: string) => Promise<void>
    onWritten(): void
  }

/** After this long a repo goes to the back of the queue, so that no one host holds up the rest. */
const TURN_MS = 10_000
/** A host can invent pages for ever. */
const MAX_RECORDS = 250_000
const MAX_COLLECTIONS = 200

export function backfillQueue(deps: BackfillDependencies): Queue<Claim> {
  return {
    size: 16,
    perAccount: 1,
    claim: (without) => claimBackfill(deps.db, without),
    run: (claim, stop) => backfillSome(deps, claim, stop),
  }
}

/**
 * Reads some of one repo that is due. Each page is saved with the place after it, so a pass that
 * is cut short goes on from there. At the end, what the pass did not see is deleted.
 */
async function backfillSome(
  deps: BackfillDependencies,
  claim: Claim,
  stop: AbortSignal,
): Promise<void> {
  const { did } = claim
  const until = Date.now() + TURN_MS
  try {
    let progress = claim.progress ?? (await beginPass(deps, claim))
    while (progress && progress.collections.length > 0) {
      if (stop.aborted || Date.now() > until) return await claim.putBack(progress)
      progress = await readPage(deps, claim, progress)
    }
    if (progress) await sweep(deps.db, did, progress)
    await claim.finish(progress?.request)
    deps.onWritten()
  } catch (error) {
    const isHeldBack = error instanceof SignetError && error.code === 'HostBudgetSpent'
    if (isHeldBack) return claim.putOff(Number(error.values.seconds))
    deps.log.warn({ error, did }, 'repo not read')
    await claim.fail(describeBriefly(error))
  }
}

/** Undefined when there is nothing to read: the account is not active, or has not changed. */
async function beginPass(
  deps: BackfillDependencies,
  { did, requests }: Claim,
): Promise<BackfillProgress | undefined> {
  // It may have moved since its document was cached.
  deps.directory.forget(did)
  const { active, status } = await repoStatus(deps, did).catch(async (error: unknown) => {
    // It may pass, so this hides the account, erases nothing, and is tried again.
    if (isNowhere(error)) await noteStatus(deps.db, did, 'inactive')
    throw error
  })
  const account = await noteStatus(deps.db, did, accountStatus(active, status))
  if (account?.status !== 'active') return undefined
  await deps.enrol?.(did).catch((error: unknown) => deps.log.warn({ error }, 'repo not enrolled'))

  // Asked before anything is listed, so that every later change outranks what the listing shows.
  const rev = await latestRev(deps, did)
  if (rev === account.synced_rev) return undefined
  const data = deps.config.index.relayUrls.length > 0 ? await rootAt(deps, did, rev) : undefined
  const collections = (await listCollections(queryHost(deps, did), did)).filter(
    (name) => isValidNsid(name) && deps.catalog.wants(name),
  )
  if (collections.length > MAX_COLLECTIONS) throw tooLarge()
  return { request: requests, rev, data, collections, records: 0 }
}

/**
 * The root of the repo's tree at `rev`, which a firehose's next commit must lead back to. The proof
 * of any record has the commit, also if there is no such record. Without it, only `since` is compared.
 */
async function rootAt({ directory, sources }: BackfillDependencies, did: AtprotoDid, rev: string) {
  const { pds } = await directory.locate({ did })
  const path = { did, collection: CERTIFIED_PROFILE, rkey: 'self' }
  const car = await sources.recordProof(pds, path).catch(() => undefined)
  const slice = car && readRepoSlice(car)
  return typeof slice === 'object' && slice.rev === rev ? slice.data : undefined
}

function noteStatus(db: Database, did: AtprotoDid, status: AccountState['status']) {
  return writingIndex(db, async (tx) => {
    if (status === 'active') {
      await addAccounts(tx, [did])
      await queueHandleChecks(tx, [did])
    }
    const known = (await findAccounts(tx, [did])).get(did)
    return known && changeStatus(tx, did, known, status)
  })
}

/** Undefined once the account is gone. */
async function readPage(deps: BackfillDependencies, claim: Claim, progress: BackfillProgress) {
  const { did } = claim
  const { rev, collections, cursor } = progress
  const [collection = '', ...rest] = collections
  const page = await readRecordPage(queryHost(deps, did), did, { collection, cursor })
  const records = progress.records + page.records.length
  if (records > MAX_RECORDS) throw tooLarge()

  const rows = page.records.flatMap(({ uri, value }) => {
    const event = { kind: 'record', did, collection, rkey: rkeyOf(uri), rev } as const
    return toIndexRow(deps, { ...event, content: withOwnCid(value) }).row ?? []
  })
  const next: BackfillProgress = page.next
    ? { ...progress, records, cursor: page.next }
    : { ...progress, records, cursor: undefined, collections: rest }
  let saved: BackfillProgress | undefined
  await writeAllButRefused(rows, {
    write: (some, isLast) =>
      unlessGone(deps.db, did, async (tx) => {
        await storeRows(tx, some, { winsTies: true })
        if (isLast) await claim.save(tx, (saved = next))
      }),
    onRefused: (error) => deps.log.warn({ error, did }, 'record refused'),
  })
  return saved
}

/** Each record that the pass saw now has its revision, or a later one. */
function sweep(db: Database, did: AtprotoDid, { rev, data, request }: BackfillProgress) {
  return unlessGone(db, did, async (tx) => {
    const { rows } = await sql<IndexRow>`
      select 'row' as kind, uri, did, collection, ${rev}::text as rev from index_records
      where did = ${did} and rev < ${rev} and record is not null`.execute(tx)
    await storeRows(tx, rows)
    await advanceHeads(tx, [{ did, rev, data: data ?? null }])
    // A rebuild that was asked for meanwhile must not find the repo already read.
    await sql`
      update index_accounts set synced_rev = greatest(synced_rev, ${rev})
      where did in (select did from index_backfills where did = ${did} and requests = ${request})
    `.execute(tx)
  })
}

function unlessGone<T>(db: Database, did: string, work: (tx: Database) => Promise<T>) {
  return writingIndex(db, async (tx) => {
    const account = (await findAccounts(tx, [did])).get(did)
    return account && !isGone(account) ? work(tx) : undefined
  })
}

function tooLarge(): Error {
  return new Error(`It has over ${MAX_RECORDS} records or ${MAX_COLLECTIONS} collections to index`)
}
