import type { AtprotoDid } from '@atproto/did'
import { sql } from 'kysely'
import { ownerOf } from '#lib/core/encoding/values.ts'
import type { Indexer } from '#lib/index/indexer.ts'
import type { IndexField } from '#lib/index/query/fields.ts'
import { findLabels, type HeldLabel } from '#lib/index/query/labels.ts'
import { findRecords } from '#lib/index/query/lookups.ts'
import {
  countBackfills,
  requestBackfill,
  requestBackfillOfAll,
} from '#lib/index/store/backfills.ts'
import type { Config } from '#lib/platform/config/config.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { withDeadline } from '#lib/platform/deadline.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'
import { discoverRepos } from './discover.ts'
import { addFieldIndex, dropFieldIndex, listFieldIndexes, type FieldPath } from './field-indexes.ts'
import { renderMetrics } from './metrics.ts'
import { purge, readmit, requestRebuild } from './rebuild.ts'
import {
  countContents,
  countWaiting,
  listFailedBackfills,
  listStreamStatus,
  type IndexContents,
  type StreamStatus,
  type WaitingWork,
} from './status.ts'

export interface AdminDependencies {
  config: Pick<Config, 'index'>
  db: Database
  kv: KeyValueStore
  indexer: Indexer
}

/** What the operator sees of a deployment, and does to its index. */
export interface Admin {
  /** Throws unless both stores answer. */
  checkStores(): Promise<void>
  /** In Prometheus's text format. */
  renderMetrics(): Promise<{ type: string; text: string }>
  listStreams(): Promise<StreamStatus[]>
  countContents(): Promise<IndexContents>
  countWaiting(): Promise<WaitingWork>
  listFailedBackfills(): Promise<{ did: string; error: string | null }[]>
  /** With no account and no host named, it goes on with the queue, or else queues every known repo. */
  queueBackfill(wanted: { dids: string[]; from?: string }): Promise<void>
  queueRebuild(): Promise<void>
  /** Gives the number of records removed. */
  purge(did: AtprotoDid): Promise<number>
  /** The labels on a record and on its account, with the record's current CID. */
  findLabels(uri: string): Promise<{ labels: HeldLabel[]; cid: string | undefined }>
  listFieldIndexes(): Promise<FieldPath[]>
  addFieldIndex(path: FieldPath, field: IndexField): Promise<void>
  dropFieldIndex(path: FieldPath): Promise<void>
}

const STORE_TIMEOUT_MS = 3000

export function createAdmin(deps: AdminDependencies): Admin {
  const { db, kv, indexer } = deps
  return {
    async checkStores() {
      const answers = Promise.all([kv.get('health'), sql`select 1`.execute(db)])
      await withDeadline(answers, STORE_TIMEOUT_MS, () => new Error('A store did not answer'))
    },
    renderMetrics: () => renderMetrics(deps),
    listStreams: () => listStreamStatus(db, indexer.streamNames),
    countContents: () => countContents(db),
    countWaiting: () => countWaiting(db),
    listFailedBackfills: () => listFailedBackfills(db),
    async queueBackfill({ dids, from }) {
      await readmit(db, dids)
      if (from) await requestBackfill(db, await discoverRepos(from, indexer.catalog))
      const isResuming = (await countBackfills(db)).waiting > 0
      if (!from && dids.length === 0 && !isResuming) await requestBackfillOfAll(db)
    },
    queueRebuild: () => requestRebuild(db),
    purge: (did) => purge(db, did),
    async findLabels(uri) {
      const [record] = await findRecords(db, [uri])
      return { labels: await findLabels(deps, [uri, ownerOf(uri) ?? uri]), cid: record?.cid }
    },
    listFieldIndexes: () => listFieldIndexes(db, indexer.catalog),
    addFieldIndex: (path, field) => addFieldIndex(db, path, field),
    dropFieldIndex: (path) => dropFieldIndex(db, path),
  }
}
