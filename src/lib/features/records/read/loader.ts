import type { AtprotoDid } from '@atproto/did'
import { parseRecordUri } from '#lib/core/encoding/record-uri.ts'
import type { Ref } from '#lib/core/encoding/values.ts'
import { parseActor } from '#lib/core/identity/actor.ts'
import { RENAMED_COLLECTIONS } from '#lib/network/lexicons/collections.ts'
import { isVersion, toFound, type FoundRecord } from '#lib/network/repo/found-record.ts'
import { allowPages } from '#lib/network/repo/pager.ts'
import type { Freshness } from '#lib/platform/brief-cache.ts'
import { hasCode, isExpected, SignetError } from '#lib/platform/errors.ts'
import type { RecordDependencies } from '../dependencies.ts'

export type Followed =
  /** `changed` is about content: a record that has only gained signatures is `current`. */
  | { status: 'current' | 'changed'; found: FoundRecord }
  | { status: 'gone' | 'unavailable' | 'skipped'; found?: undefined }

/** It asks for each record once, however often it is named, and within a budget. */
export interface RecordLoader {
  follow(ref: Ref): Promise<Followed>
}

/** Reads from the repos themselves, for a decision that a copy must not make. */
export interface SourceLoader extends RecordLoader {
  /** The newest records of a collection, which are then not fetched again one by one. */
  newest(did: AtprotoDid, collection: string, limit: number): Promise<FoundRecord[]>
}

/** A stranger's record can name thousands of others. */
const MAX_RECORDS = 300
const MAX_LIST_PAGES = 300

/** Throws `NotFound` unless the record is there. */
export async function requireRecord(
  { directory, reader }: RecordDependencies,
  uri: string,
  options?: Freshness,
): Promise<FoundRecord> {
  const address = parseRecordUri(uri)
  const actor = address && parseActor(address.authority)
  if (!address || !actor) throw new SignetError('NotFound')
  const { did } = await directory.locate(actor)
  // An upgrade moves a record to its collection's new name, under the same key.
  for (const collection of [
    address.collection,
    RENAMED_COLLECTIONS.get(address.collection) ?? [],
  ].flat()) {
    const stored = await reader.getRecord({ did, collection, rkey: address.rkey }, options)
    if (stored) return toFound(did, collection, { ...stored, uri })
  }
  throw new SignetError('NotFound')
}

export function createSourceLoader(deps: RecordDependencies, options?: Freshness): SourceLoader {
  const records = new Map<string, Promise<FoundRecord | 'gone' | 'unavailable'>>()
  const lists = new Map<string, Promise<FoundRecord[]>>()
  const allowance = allowPages(MAX_LIST_PAGES)
  let fetched = 0

  const load = (uri: string) =>
    requireRecord(deps, uri, options).catch((error: unknown) => {
      if (!isExpected(error)) throw error
      return hasCode(error, 'NotFound', 'DidNotFound', 'HandleNotFound') ? 'gone' : 'unavailable'
    })

  async function list(did: AtprotoDid, collection: string, limit: number) {
    const found: FoundRecord[] = []
    for await (const stored of deps.reader.listRecords(did, collection, {
      ...options,
      allowance,
    })) {
      const one = toFound(did, collection, stored)
      if (!records.has(one.uri)) records.set(one.uri, Promise.resolve(one))
      if (found.push(one) === limit) break
    }
    return found
  }

  return {
    async follow({ uri, cid }) {
      if (!records.has(uri) && fetched++ < MAX_RECORDS) records.set(uri, load(uri))
      const found = (await records.get(uri)) ?? 'skipped'
      return typeof found === 'string'
        ? { status: found }
        : { status: isVersion(found, cid) ? 'current' : 'changed', found }
    },
    newest(did, collection, limit) {
      const key = `${did} ${collection} ${limit}`
      const listing = lists.get(key) ?? list(did, collection, limit)
      lists.set(key, listing)
      return listing
    },
  }
}
