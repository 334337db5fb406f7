import type { AtprotoDid } from '@atproto/did'
import { ownerOf } from '#lib/core/encoding/values.ts'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import { finishAfterResponse } from '#lib/platform/after-response.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import { findBacking, type BackingWindow } from '../backing/find-backing.ts'
import { findStatuses, findWords, type Question } from '../backing/find-statuses.ts'
import type { Backing, BackingItem, Word } from '../backing/item.ts'
import { findPlacesAndTopics, type PlacesAndTopics } from '../backing/places-and-topics.ts'
import { isAccountDid } from '../events.ts'
import type { Sql } from '../query/fields.ts'
import { noteViews } from '../store/views.ts'
import { createAccountReads, type AccountReads } from './accounts.ts'
import { batched } from './batched.ts'
import { createChangeWatch, type ChangeWatch } from './change-watch.ts'
import type { ReadModelDependencies } from './dependencies.ts'
import { findLacking, partiesIn, partiesTo } from './lacking.ts'
import {
  findCollections,
  findListing,
  findMemberships,
  type Listing,
  type ListRequest,
  type MembershipRecord,
} from './lists.ts'
import { createRecentReads } from './recent-reads.ts'
import type { RecordCopy } from './record-copy.ts'
import { createRecordReads, type RecordReads } from './records.ts'
import { createShownAccounts, type ShownAccounts } from './shown-accounts.ts'

/**
 * What pages read. It asks a host only about an account that the index lacks, and has the rest
 * checked in the background. Calls that come together share a query.
 */
export interface ReadModel {
  accounts: AccountReads
  records: RecordReads
  shown: ShownAccounts
  changes: ChangeWatch
  isIndexed(collection: string): boolean
  list(wanted: ListRequest): Promise<Listing<RecordCopy>>
  collectionsOf(did: AtprotoDid): ReturnType<typeof findCollections>
  /** Undefined while the account has not been read. */
  membershipsOf(did: AtprotoDid): Promise<MembershipRecord[] | undefined>
  /** Reads a few of the accounts that `dids` selects, if the index lacks them. */
  readLacking(dids: Sql): Promise<void>
  backingOf(subject: string, window: BackingWindow): Promise<Backing>
  /** The places and topics of these records, each once. */
  placesAndTopicsOf(uris: string[]): Promise<PlacesAndTopics>
  /** The status of a review, an award or a receipt, or those of a claim's contributors. */
  itemsOf(uri: string): Promise<BackingItem[]>
  wordOf(question: Question): Promise<Word | undefined>
}

/** How many checks of such accounts one view can set off. Those that have waited longest come first. */
const UNSEEN_CHECKS = 20

export function createReadModel(given: Omit<ReadModelDependencies, 'shown' | 'recent'>): ReadModel {
  const changes = createChangeWatch(given)
  const deps = { ...given, shown: createShownAccounts(), recent: createRecentReads(changes) }
  const { db, shown, recent } = deps
  const accounts = createAccountReads(deps)
  const records = createRecordReads(deps, accounts)
  const memberships = batched((dids: readonly string[]) => findMemberships(db, dids))
  const statuses = batched(async (uris: readonly string[]) => {
    await readLacking(partiesIn(uris))
    return findStatuses(deps, uris)
  })
  const words = batched((questions: readonly Question[]) => findWords(deps, questions))

  async function readLacking(dids: Sql): Promise<void> {
    const lacking = await withDatabase(() => findLacking(db, dids))
    await Promise.all(lacking.map((did) => accounts.named(did)))
  }

  async function loadBacking(subject: string, window: BackingWindow): Promise<Backing> {
    await readLacking(partiesTo(currentUri(subject)))
    const [backing] = await withDatabase(() => findBacking(deps, [subject], window))
    if (!backing) throw new Error('A subject has no row of backing')
    // A total also rests on accounts that the page does not show.
    if (backing.counts.length > 0) finishAfterResponse(noteViews(db, backing.dids, UNSEEN_CHECKS))
    return { ...backing, dids: [ownerOf(subject) ?? subject, ...backing.dids] }
  }

  return {
    accounts,
    records,
    shown,
    changes,
    readLacking,
    isIndexed: (collection) => deps.indexer.catalog.wants(collection),

    async list(wanted) {
      shown.note([wanted.pageOwner])
      const { items, ...rest } = await withDatabase(() => findListing(deps, wanted))
      const copies = await Promise.all(items.map((uri) => records.named(uri)))
      return { ...rest, items: copies.filter((copy) => typeof copy === 'object') }
    },

    collectionsOf: (did) => withDatabase(() => findCollections(db, did)),

    async membershipsOf(did) {
      const { isRead } = await accounts.named(did)
      const held = await memberships(did)
      return isRead || held.length > 0 ? held : undefined
    },

    async backingOf(subject, window) {
      const key = `backing ${JSON.stringify([subject, window])}`
      const backing = await recent.read(
        key,
        () => loadBacking(subject, window),
        (found) => ({
          dids: found.dids,
          bytes: JSON.stringify(found).length,
        }),
      )
      shown.note(backing.dids)
      return backing
    },

    placesAndTopicsOf: (uris) => withDatabase(() => findPlacesAndTopics(deps, uris)),

    async itemsOf(uri) {
      const didsOf = (items: BackingItem[]) =>
        [uri, ...items.flatMap(({ did, subject }) => [did ?? uri, subject])].map(
          (name) => ownerOf(name) ?? name,
        )
      // A payment also rests on accounts that its item does not name.
      const items = await recent.read(
        `items ${uri}`,
        () => statuses(uri),
        (found) =>
          found[0]?.kind === 'contribution'
            ? { dids: didsOf(found), bytes: found.length * 500 }
            : undefined,
      )
      shown.note(didsOf(items))
      return items
    },

    async wordOf(question) {
      if (isAccountDid(question.did)) await accounts.named(question.did)
      return words(question)
    },
  }
}
