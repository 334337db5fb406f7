import type { AtprotoDid } from '@atproto/did'
import { isValidNsid } from '@atproto/syntax'
import { sql } from 'kysely'
import { rkeyOf } from '#lib/core/encoding/record-uri.ts'
import { readRepoSlice } from '#lib/core/verify/repo-slice.ts'
import type { Sources } from '#lib/core/verify/sources.ts'
import {
  ACTIVITY,
  BLUESKY_PROFILE,
  CERTIFIED_PROFILE,
  COLLECTION,
  ORGANIZATION,
} from '#lib/network/lexicons/collections.ts'
import {
  isNowhere,
  latestRev,
  queryHost,
  repoStatus,
  type HostDependencies,
} from '#lib/network/repo/host.ts'
import { listCollections, readRecordPage } from '#lib/network/repo/pager.ts'
import type { RepoReader } from '#lib/network/repo/reader.ts'
import type { BackfillProgress } from '#lib/platform/db/index-schema.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { describeBriefly, type Log } from '#lib/platform/log.ts'
import { currentRequest } from '#lib/platform/request-context.ts'
import { accountStatus, withOwnCid } from '../events.ts'
import {
  addAccounts,
  changeStatus,
  findAccounts,
  queueHandleChecks,
  saveHost,
  type AccountState,
} from '../store/accounts.ts'
import { storeRows, unlessGone, writingIndex } from '../store/apply.ts'
import { claimBackfill, type Claim } from '../store/backfills.ts'
import { toBlueskyProfileRow, upsertBlueskyProfiles } from '../store/bluesky-profiles.ts'
import { addBytes, leaveUnchecked } from '../store/guests.ts'
import { advanceHeads } from '../store/heads.ts'
import { writeAllButRefused } from '../store/refused-values.ts'
import { toIndexRow, type IndexRow, type RowDependencies } from '../to-row.ts'
import { withinGuestLimits } from './guest-limits.ts'
import type { Queue } from './pool.ts'

export type BackfillDependencies = RowDependencies &
  HostDependencies & {
    db: Database
    log: Log
    reader: RepoReader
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
/** Of the names of a repo's collections, indexed or not. */
const MAX_LISTED = 1000
const FIRST_READ = [CERTIFIED_PROFILE, ORGANIZATION, ACTIVITY, COLLECTION]

export function backfillQueue(deps: BackfillDependencies): Queue<Claim> {
  return {
    size: 16,
    perAccount: 1,
    claim: (without) => claimBackfill(deps.db, without),
    run: (claim, stop) => backfillSome(deps, claim, stop).catch(() => undefined),
  }
}

/**
 * Reads some of one repo that is due. Each page is saved with the place after it, so a pass that
 * is cut short goes on from there. At the end, what the pass did not see is deleted.
 * A failure is logged and saved with the repo before it is thrown.
 */
export async function backfillSome(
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
    if (progress) await sweep(deps.db, claim, progress)
    await sql`update index_accounts set read_at = now(), failed_at = null where did = ${did}`.execute(
      deps.db,
    )
    await claim.finish(progress?.request)
    deps.onWritten()
  } catch (error) {
    if (error instanceof SignetError && error.code === 'HostBudgetSpent') {
      // One visitor's spent share says nothing of the host, nor of a job's share.
      await claim.putOff(currentRequest() ? 0 : Number(error.values.seconds))
    } else {
      deps.log.warn({ error, did }, 'repo not read')
      await claim.fail(describeBriefly(error))
    }
    throw error
  }
}

/** Undefined when there is nothing to read: the account is not active, or has not changed. */
async function beginPass(
  deps: BackfillDependencies,
  claim: Claim,
): Promise<BackfillProgress | undefined> {
  const { did, requests, isGuest } = claim
  // It may have moved since its document was cached.
  deps.directory.forget(did)
  const { active, status } = await repoStatus(deps, did).catch(async (error: unknown) => {
    // It may pass, so this hides the account, erases nothing, and is tried again.
    if (isNowhere(error)) await noteStatus(deps.db, claim, 'inactive')
    throw error
  })
  const { pds } = await deps.directory.locate({ did })
  const account = await noteStatus(deps.db, claim, accountStatus(active, status), pds)
  if (account?.status !== 'active') return undefined
  if (!isGuest) {
    await deps.enrol?.(did).catch((error: unknown) => deps.log.warn({ error }, 'repo not enrolled'))
  }

  // Asked before anything is listed, so that every later change outranks what the listing shows.
  const rev = await latestRev(deps, did)
  if (rev === account.synced_rev && account.isRead) return undefined
  const [data, all] = await Promise.all([
    deps.config.index.relayUrls.length > 0 ? rootAt(deps, did, rev) : undefined,
    listCollections(queryHost(deps, did), did),
  ])
  const listed = all.filter(isValidNsid)
  const wanted = listed.filter((name) => deps.catalog.wants(name))
  if (wanted.length > MAX_COLLECTIONS && !isGuest) throw tooLarge()
  await copyBlueskyProfile(deps, did, rev, listed.includes(BLUESKY_PROFILE))

  // A page may be waiting, and needs the profile first. A guest's limits then fall on what matters least.
  const placeOf = (name: string) => FIRST_READ.indexOf(name) + 1 || Infinity
  const collections = wanted
    .sort((a, b) => placeOf(a) - placeOf(b) || 0)
    .slice(0, isGuest ? LIMITS.guests.collections : undefined)
  const isPartial = collections.length < wanted.length
  return {
    request: requests,
    rev,
    data,
    collections,
    records: 0,
    listed: listed.slice(0, MAX_LISTED),
    isPartial,
  }
}

async function copyBlueskyProfile(
  deps: BackfillDependencies,
  did: AtprotoDid,
  rev: string,
  isListed: boolean,
): Promise<void> {
  const at = { did, collection: BLUESKY_PROFILE, rkey: 'self' }
  const stored = isListed ? await deps.reader.getRecord(at, { fresh: true }) : undefined
  const content = stored && withOwnCid(stored.value)
  const row = toBlueskyProfileRow({ kind: 'record', ...at, rev, content })
  await writingIndex(deps.db, (tx) => upsertBlueskyProfiles(tx, row ? [row] : []))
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

function noteStatus(
  db: Database,
  { did, isGuest }: Claim,
  status: AccountState['status'],
  pds?: string,
) {
  return writingIndex(db, async (tx) => {
    // A guest that has been evicted meanwhile must not come back as anything more.
    if (status === 'active' && !isGuest) await addAccounts(tx, [did])
    if (status === 'active') await queueHandleChecks(tx, [did])
    if (pds) await saveHost(tx, did, pds)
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

  const all = page.records.flatMap(({ uri, value }) => {
    const event = { kind: 'record', did, collection, rkey: rkeyOf(uri), rev } as const
    return toIndexRow(deps, { ...event, content: withOwnCid(value) }).row ?? []
  })
  const whole: BackfillProgress = page.next
    ? { ...progress, records, cursor: page.next }
    : { ...progress, records, cursor: undefined, collections: rest }
  const { rows, next } = claim.isGuest ? withinGuestLimits(all, whole) : { rows: all, next: whole }

  let saved: BackfillProgress | undefined
  await writeAllButRefused(rows, {
    write: (some, isLast) =>
      unlessGone(deps.db, did, async (tx) => {
        await storeRows(tx, some, { winsTies: true })
        if (claim.isGuest) {
          await leaveUnchecked(
            tx,
            some.map(({ uri }) => uri),
          )
        }
        if (!isLast) return
        await claim.save(tx, (saved = next))
        if (claim.isGuest) await addBytes(tx, did, (next.bytes ?? 0) - (progress.bytes ?? 0))
      }),
    onRefused: (error) => deps.log.warn({ error, did }, 'record refused'),
  })
  return saved
}

/** Each record that the pass saw now has its revision, or a later one. */
function sweep(db: Database, { did, isGuest }: Claim, progress: BackfillProgress) {
  const { rev, data, request, listed, bytes = 0, isPartial = false } = progress
  return unlessGone(db, did, async (tx) => {
    const { rows } = await sql<IndexRow>`
      select 'row' as kind, uri, did, collection, ${rev}::text as rev from index_records
      where did = ${did} and rev < ${rev} and record is not null`.execute(tx)
    await storeRows(tx, rows)
    // These rows would count against no cap, and `synced_rev` turns older events away without them.
    if (isGuest) {
      await sql`delete from index_records where did = ${did} and record is null`.execute(tx)
    }
    await advanceHeads(tx, [{ did, rev, data: data ?? null }])
    // A rebuild that was asked for meanwhile must not find the repo already read.
    const isLatest = sql`exists (select from index_backfills where did = ${did} and requests = ${request})`
    await sql`
      update index_accounts set collections = coalesce(${listed ?? null}::text[], collections),
        bytes = ${bytes}, is_partial = ${isPartial},
        synced_rev = case when ${isLatest} then greatest(synced_rev, ${rev}) else synced_rev end
      where did = ${did}`.execute(tx)
  })
}

function tooLarge(): Error {
  return new Error(`It has over ${MAX_RECORDS} records or ${MAX_COLLECTIONS} collections to index`)
}
