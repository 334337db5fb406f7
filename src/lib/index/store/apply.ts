import { sql } from 'kysely'
import pLimit, { type LimitFunction } from 'p-limit'
import type { Database } from '#lib/platform/db/schema.ts'
import type { IndexEvent, RecordEvent } from '../events.ts'
import type { IndexRow } from '../to-row.ts'
import { addAccounts, changeStatus, queueHandleChecks, findAccounts, isGone } from './accounts.ts'
import { requestBackfill } from './backfills.ts'
import { upsertBlueskyProfiles, type BlueskyProfileRow } from './bluesky-profiles.ts'
import { syncEdges } from './edges.ts'
import { noteGapInAll, noteGaps } from './gaps.ts'
import { followCommits } from './heads.ts'
import { upsertLabels } from './labels.ts'
import { syncNotifications } from './notifications.ts'
import { queueSignatureChecks, upsertRows } from './records.ts'

/** An event with its record already turned into a row. */
export type Change = IndexRow | BlueskyProfileRow | Exclude<IndexEvent, RecordEvent>

const WRITE_LOCK = 0x51_67_6e_01
/** Each writer that waits for the lock holds a connection, so the rest wait in this process. */
const WRITERS_AT_ONCE = 3
const writers = new WeakMap<Database, LimitFunction>()

/**
 * Writers take turns. Changes are then numbered in the order in which they become visible, which
 * subscriptions and read marks rely on, and no row slips in while its account is being erased.
 */
export function writingIndex<T>(db: Database, work: (tx: Database) => Promise<T>): Promise<T> {
  const inTurn = writers.get(db) ?? pLimit(WRITERS_AT_ONCE)
  writers.set(db, inTurn)
  return inTurn(() =>
    db.transaction().execute(async (tx) => {
      await sql`select pg_advisory_xact_lock(${sql.lit(WRITE_LOCK)})`.execute(tx)
      return work(tx)
    }),
  )
}

/**
 * The one processor behind every source. Applying the same changes again leaves the same rows.
 * Gives the accounts that were new to the index, or only guests in it.
 */
export async function applyChanges(tx: Database, changes: Change[]): Promise<string[]> {
  const didsOf = (kind: Change['kind']) =>
    changes.flatMap((one) => (one.kind === kind && 'did' in one && one.did ? one.did : []))
  const accounts = await findAccounts(tx, [
    ...didsOf('row'),
    ...didsOf('account'),
    ...didsOf('sync'),
  ])
  const gaps = [...didsOf('gap'), ...didsOf('sync').filter((did) => accounts.has(did))]
  const strangers = [...new Set(didsOf('row'))].filter((did) => !accounts.has(did))
  await addAccounts(tx, strangers)
  for (const did of strangers) accounts.set(did, { status: 'active', synced_rev: null })

  let rows: IndexRow[] = []
  for (const change of changes) {
    if (change.kind !== 'row' && change.kind !== 'account') continue
    // Most of the network's accounts have nothing in the index, and nothing is kept of them.
    const account = accounts.get(change.did)
    if (!account) continue
    if (change.kind === 'row') {
      if (!isGone(account) && change.rev > (account.synced_rev ?? '')) rows.push(change)
      continue
    }
    if (change.status === 'deleted') rows = rows.filter(({ did }) => did !== change.did)
    // It may be back on another host, with writes that no stream carried.
    if (change.status === 'active' && account.status !== 'active') gaps.push(change.did)
    accounts.set(change.did, await changeStatus(tx, change.did, account, change.status))
  }
  await storeRows(tx, rows)
  await upsertBlueskyProfiles(
    tx,
    changes.filter((one) => one.kind === 'blueskyProfile'),
  )
  // Such a record would have brought the account in, had no page shown it first.
  const guests = didsOf('row').filter((did) => accounts.get(did)?.is_guest)
  await requestBackfill(tx, guests)
  await queueHandleChecks(tx, didsOf('identity'))
  await queueSignatureChecks(tx, didsOf('identity'))
  const commits = changes.filter((one) => one.kind === 'commit')
  await noteGaps(tx, [...gaps, ...(await followCommits(tx, commits))])
  if (changes.some((one) => one.kind === 'gap' && !one.did)) await noteGapInAll(tx)
  await upsertLabels(
    tx,
    changes.flatMap((one) => (one.kind === 'label' ? one.label : [])),
  )
  return [...strangers, ...guests]
}

/** A proof has a `cid`, and a record that is gone may have been one. */
export const mayBeProof = ({ record }: IndexRow) => !record || 'cid' in record

/** Stores rows with all that follows from them. */
export async function storeRows(
  tx: Database,
  rows: IndexRow[],
  options?: { winsTies: boolean; keepsVerdicts?: boolean },
) {
  const stored = await upsertRows(tx, rows, options)
  await syncEdges(tx, stored)
  await syncNotifications(tx, stored)
  if (options?.keepsVerdicts) return
  await queueSignatureChecks(
    tx,
    stored.filter(mayBeProof).map(({ uri }) => uri),
  )
}

/** `writingIndex`, for what was read of an account that may have been erased or evicted meanwhile. */
export function unlessGone<T>(db: Database, did: string, work: (tx: Database) => Promise<T>) {
  return writingIndex(db, async (tx) => {
    const account = (await findAccounts(tx, [did])).get(did)
    return account && !isGone(account) ? work(tx) : undefined
  })
}
