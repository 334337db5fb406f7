import type { Directory } from '#lib/network/directory/directory.ts'
import type { RepoReader } from '#lib/network/repo/reader.ts'
import type { Log } from '#lib/platform/log.ts'
import type { Meter } from '#lib/platform/meter.ts'
import type { Indexer } from '../indexer.ts'
import type { IndexDependencies } from '../query/labels.ts'
import type { RecentReads } from './recent-reads.ts'
import type { ShownAccounts } from './shown-accounts.ts'

export interface ReadModelDependencies extends IndexDependencies {
  log: Log
  directory: Directory
  reader: RepoReader
  meter: Meter
  indexer: Pick<Indexer, 'catalog' | 'readNow' | 'checkNow'>
  shown: ShownAccounts
  recent: RecentReads
}
