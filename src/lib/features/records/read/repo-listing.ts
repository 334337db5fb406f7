import type { AtprotoDid } from '@atproto/did'
import { isValidNsid } from '@atproto/syntax'
import type { ReadModel } from '#lib/index/read-model/read-model.ts'
import { RENAMED_COLLECTIONS } from '#lib/network/lexicons/collections.ts'
import { newestFirst, toFound, type FoundRecord } from '#lib/network/repo/found-record.ts'
import type { RecordPageRequest } from '#lib/network/repo/pager.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import type { RecordDependencies } from '../dependencies.ts'
import { isNamedIn } from './acknowledgements.ts'
import type { PageLoader } from './page-loader.ts'

const FRESH = { fresh: true }

export interface FoundPage {
  records: FoundRecord[]
  /** Known only for a type that the index takes. */
  total?: number
  next: string | undefined
}

/** One page of an account's own records. Other apps' types are in no index, and come from its host. */
export async function listPage(
  { reader, readModel }: RecordDependencies,
  did: AtprotoDid,
  wanted: RecordPageRequest & { limit: number },
): Promise<FoundPage> {
  const { collection, cursor, limit: size } = wanted
  if (readModel.isIndexed(collection) && (await isHeldWhole(readModel, did))) {
    const collections = [RENAMED_COLLECTIONS.get(collection) ?? collection]
    const own = { pageOwner: did, author: did, isOwn: true }
    const { items, total, next } = await readModel.list({ ...own, collections, size, cursor })
    return { records: items, total, next }
  }
  const { records, next, isFull } = await reader.readPage(did, wanted, FRESH)
  return {
    records: records.slice(0, size).map((stored) => toFound(did, collection, stored)),
    // A short page is the one sure sign of the end.
    next: isFull ? next : undefined,
  }
}

/** People must be able to reach all of their own records, also once the operator has purged them from the index. */
async function isHeldWhole(readModel: ReadModel, did: AtprotoDid): Promise<boolean> {
  const { isRead, isPartial } = await readModel.accounts.named(did)
  return isRead && !isPartial
}

export interface CollectionCount {
  collection: string
  /** Known only for a type that the index takes. */
  count?: number
}

/** Only its host knows which other apps' types a repo has now. If it is slow or down, the last list serves. */
export async function listCollections(
  { reader, readModel }: RecordDependencies,
  did: AtprotoDid,
): Promise<CollectionCount[]> {
  const asking = reader.listCollections(did, FRESH)
  const [live, isWhole] = await Promise.all([
    unlessSlowOrDown(asking, 1000),
    isHeldWhole(readModel, did),
  ])
  if (!isWhole) return (await asking).filter(isValidNsid).map((collection) => ({ collection }))
  const { counts, listed } = await readModel.collectionsOf(did)
  const others = (live ?? listed).filter((name) => isValidNsid(name) && !readModel.isIndexed(name))
  return [
    ...Array.from(counts, ([collection, count]) => ({ collection, count })),
    ...others.map((collection) => ({ collection })),
  ]
}

/** Others' records that name this account, and that it has yet to answer, as the person `reader` is shown them. */
export async function listWaiting(
  { mutes, index, readModel }: RecordDependencies,
  loader: PageLoader,
  did: AtprotoDid,
  reader: AtprotoDid,
): Promise<FoundRecord[]> {
  await mutes.readBlocks(reader)
  const uris = await index.listNotificationSources(did, {
    kinds: ['awarded', 'named', 'included', 'funded'],
    size: 60,
    reader,
  })
  const open = uris.map(async (uri) => {
    const [{ found }, word] = await Promise.all([
      loader.follow({ uri }),
      readModel.wordOf({ did, uri }),
    ])
    const isOpen = word === undefined || word === 'earlier'
    return found && isOpen && (await isNamedIn(loader, found, did)) ? found : []
  })
  return (await Promise.all(open)).flat().sort(newestFirst)
}
