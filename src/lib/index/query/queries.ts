import type { Directory } from '#lib/network/directory/directory.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import { findAccountsNamed, type AccountSearch, type ListedAccount } from './accounts.ts'
import { findBlobTakedowns, type BlobSearch, type BlobTakedowns } from './blob-takedowns.ts'
import { explore, type ExploreQuery, type Findings } from './explore.ts'
import { findTakedowns, type IndexDependencies, type Subject } from './labels.ts'
import { listSources, type SourceSearch } from './notifications.ts'
import { findUnlisted } from './unlisted.ts'

export interface IndexQueryDependencies extends IndexDependencies {
  directory: Directory
}

/** What pages and features ask of the index. All of it leaves out what has been taken down, and lists leave out unlisted groups. */
export interface IndexQueries {
  explore(query: ExploreQuery, visitor?: { isSignedIn: boolean }): Promise<Findings>
  findAccounts(search: AccountSearch): Promise<ListedAccount[]>
  /** The AT-URIs of the latest records that gave the account a notification of these kinds. */
  listNotificationSources(did: string, wanted: SourceSearch): Promise<string[]>
  /** Whether each account or record is taken down, or `undefined` while that cannot be told. */
  findTakedowns(subjects: readonly Subject[]): Promise<(boolean | undefined)[]>
  findBlobTakedowns(search: BlobSearch): Promise<BlobTakedowns>
  /** Those of `dids` that are unlisted groups, for a list that does not come from the index. */
  findUnlisted(dids: readonly string[]): Promise<Set<string>>
}

export function createIndexQueries(deps: IndexQueryDependencies): IndexQueries {
  return {
    explore: (query, visitor) => explore(deps, query, visitor),
    findAccounts: (search) => withDatabase(() => findAccountsNamed(deps, search)),
    listNotificationSources: (did, wanted) => withDatabase(() => listSources(deps, did, wanted)),
    findTakedowns: (subjects) => findTakedowns(deps, subjects),
    findBlobTakedowns: (search) => findBlobTakedowns(deps, search),
    findUnlisted: (dids) => findUnlisted(deps.db, dids),
  }
}
