import type { AtprotoDid } from '@atproto/did'
import type { Sources } from '#lib/core/verify/sources.ts'
import type { Directory } from '#lib/network/directory/directory.ts'
import type { RecordValidator } from '#lib/network/lexicons/validator.ts'
import type { RepoReader } from '#lib/network/repo/reader.ts'
import type { NoteWrite } from '#lib/network/repo/writer.ts'
import type { Config } from '#lib/platform/config/config.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { vacuumEmbedded } from '#lib/platform/db/vacuum.ts'
import { withDeadline } from '#lib/platform/deadline.ts'
import type { Log } from '#lib/platform/log.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'
import type { OutboundPolicy } from '#lib/platform/outbound/policy.ts'
import { loadCatalog, type Catalog } from './catalog.ts'
import { backfillQueue } from './jobs/backfill.ts'
import { checkHandle, claimHandleCheck, handleQueue } from './jobs/handles.ts'
import { startPool } from './jobs/pool.ts'
import { createReadNow, type Need } from './jobs/read-now.ts'
import { rederive } from './jobs/rederive.ts'
import { checkRecordAt, verdictQueue } from './jobs/verdicts.ts'
import { startWorker, type Worker } from './jobs/work.ts'
import { indexWrite } from './own-writes.ts'
import { createChangeFeed, type ChangeFeed } from './query/changes.ts'
import { forgetOldChanges } from './store/account-changes.ts'
import { queueHandleChecks } from './store/accounts.ts'
import { writingIndex } from './store/apply.ts'
import { requestBackfill } from './store/backfills.ts'
import { queueDailyComparisons, queueDueRereads } from './store/gaps.ts'
import { evictGuests } from './store/guests.ts'
import { forgetOldDeletions, queueSignatureChecks } from './store/records.ts'
import { followStream } from './streams/follow.ts'
import { listStreams } from './streams/list.ts'
import { streamNames } from './streams/names.ts'
import { createTapEnroller } from './streams/tap.ts'

export interface IndexerDependencies {
  config: Pick<Config, 'index' | 'databaseUrl'>
  db: Database
  log: Log
  directory: Directory
  outbound: OutboundClient
  outboundPolicy: OutboundPolicy
  reader: RepoReader
  validator: RecordValidator
  sources: Sources
}

/** Keeps the index up to date. No job or stream runs until it is started. */
export interface Indexer {
  catalog: Catalog
  changes: ChangeFeed
  streamNames: string[]
  noteWrite: NoteWrite
  /** Has the repo read soon. It never throws. */
  catchUp(did: AtprotoDid): Promise<void>
  /** Checks the handle again, and soon the signatures that rest on the DID. It never throws. */
  noteIdentity(did: AtprotoDid): Promise<void>
  /** These two are for a page that is waiting, and work whether or not the jobs have been started. */
  readNow(did: AtprotoDid, need: Need): Promise<void>
  checkNow(uri: string): Promise<void>
  /** Does nothing the second time. */
  startJobs(): void
  /** Does nothing the second time. */
  startStreams(): void
  /** Ends subscriptions, and gives what is under way a moment. All of it can be taken up again. */
  stop(): Promise<void>
}

const IDLE_MS = 2000
const MINUTE_MS = 60_000
const HOUR_MS = 60 * MINUTE_MS
/** Spreads the daily comparisons out, so that sign-ins do not queue behind them. */
const COMPARISONS_A_MINUTE = 200
/** A write is done whether or not the index has heard of it, so it waits no longer than this. */
const WAIT_MS = 3000

export async function createIndexer(given: IndexerDependencies): Promise<Indexer> {
  const { config, db, log } = given
  const stopping = new AbortController()
  const stop = stopping.signal
  const workers: Worker[] = []
  const following: Promise<void>[] = []
  let [isWorking, isStreaming] = [false, false]
  const wake = () => workers.forEach((worker) => worker.wake())
  const deps = {
    ...given,
    catalog: await loadCatalog(config.index.lexiconDir, given.validator),
    enrol: config.index.tap && createTapEnroller(config.index.tap),
    isOnlyProcess: !config.databaseUrl,
    onWritten: wake,
  }
  // Repos that need a backfill, which the database was not there to hear of.
  const owed = new Set<string>()

  async function waitBriefly(work: Promise<unknown>, what: string): Promise<void> {
    const late = () => new Error(`It took over ${WAIT_MS} ms`)
    await withDeadline(work, WAIT_MS, late).catch((error: unknown) => log.warn({ error }, what))
  }

  async function requestOwed(): Promise<boolean> {
    const dids = [...owed]
    owed.clear()
    await requestBackfill(db, dids).catch((error: unknown) => {
      for (const did of dids) owed.add(did)
      throw error
    })
    return false
  }

  /** A host may have yet to hear of the change, so the queue looks again. A failure has its own retry. */
  async function checkIdentity(did: AtprotoDid): Promise<void> {
    await Promise.all([claimHandleCheck(db, did), queueSignatureChecks(db, [did])])
    wake()
    if (await checkHandle(deps, did)) await queueHandleChecks(db, [did]).then(wake)
  }

  async function queueRereads(): Promise<boolean> {
    const { relayUrls, jetstreamUrl, tap } = config.index
    const hasStream = relayUrls.length > 0 || !!jetstreamUrl || !!tap
    await writingIndex(db, async (tx) => {
      await queueDueRereads(tx)
      if (hasStream) await queueDailyComparisons(tx, COMPARISONS_A_MINUTE)
    })
    await evictGuests(db)
    await forgetOldChanges(db)
    wake()
    return false
  }

  workers.push(startWorker(requestOwed, IDLE_MS, log, stop))

  const noteWrite: NoteWrite = (did, input, answer) => {
    const indexing = indexWrite(deps, did, input, answer).catch((error: unknown) => {
      owed.add(did)
      throw error
    })
    return waitBriefly(
      indexing.then((hasWork) => hasWork && wake()),
      'write not indexed',
    )
  }

  return {
    catalog: deps.catalog,
    changes: createChangeFeed(db, log, stop),
    streamNames: streamNames(config),
    noteWrite,

    catchUp: (did) => {
      owed.add(did)
      return waitBriefly(requestOwed().then(wake), 'backfill not queued')
    },

    noteIdentity: (did) => waitBriefly(checkIdentity(did), 'handle not checked'),
    readNow: createReadNow(deps, stop),
    checkNow: (uri) => checkRecordAt(deps, uri),

    startJobs(): void {
      if (isWorking) return
      isWorking = true
      workers.push(
        startPool(handleQueue(deps), IDLE_MS, log, stop),
        startPool(verdictQueue(deps), IDLE_MS, log, stop),
        startPool(backfillQueue(deps), IDLE_MS, log, stop),
      )
      following.push(startWorker(queueRereads, MINUTE_MS, log, stop).stopped)
      following.push(startWorker((signal) => rederive(deps, signal), MINUTE_MS, log, stop).stopped)
      following.push(startWorker(() => vacuumEmbedded(db), MINUTE_MS, log, stop).stopped)
      const tidy = () => forgetOldDeletions(db).then(() => false)
      following.push(startWorker(tidy, HOUR_MS, log, stop).stopped)
    },

    startStreams(): void {
      if (isStreaming) return
      isStreaming = true
      following.push(...listStreams(deps).map((source) => followStream(deps, source, stop)))
    },

    async stop(): Promise<void> {
      stopping.abort()
      const stopped = Promise.all([...following, ...workers.map((worker) => worker.stopped)])
      await Promise.allSettled([withDeadline(stopped, WAIT_MS, () => new Error('Still busy'))])
    },
  }
}
