import { isAtprotoDid, type AtprotoDid } from '@atproto/did'
import type { Database } from '#lib/platform/db/schema.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import { withSignatures } from '#lib/records/signatures.ts'
import type { RecordValue } from '#lib/records/validator.ts'
import { currentUri } from '../older-shapes.ts'
import { ownerOf, timeIn } from '../values.ts'
import { contributorsOf } from './contributors.ts'
import type { FoundRecord, Loader } from './loader.ts'

interface Parts {
  db: Database
  loader: Loader
}

const MAX_TARGETS = 100
const MAX_NOTED = 30
const MAX_SCANNED = 100

/** The accounts and the records that a record names, by their DIDs and AT-URIs. */
export function targetsOf(record: RecordValue): Set<string> {
  const targets = new Set<string>()
  JSON.stringify(withSignatures(record, []), (_name, value: unknown) => {
    if (
      typeof value === 'string' &&
      (isAtprotoDid(value) || /^at:\/\/[!-~]{1,1000}$/.test(value))
    ) {
      targets.add(currentUri(value))
    }
    return value
  })
  return targets
}

/**
 * A repo tells only what its owner wrote, so Signet notes what each record saved here points at.
 * A note is only a hint of where to look: the record itself is read again each time.
 */
export async function noteMentions({ db, loader }: Parts, found: FoundRecord): Promise<void> {
  const { uri: source, collection, record } = found
  const named = [...targetsOf(record)]
  const contributors = (await unlessSlowOrDown(contributorsOf(loader, found), 3000)) ?? []
  // Someone is also named through a record of theirs, or one about them.
  const accounts = [...contributors.map(({ did }) => did), ...named.map(ownerOf)].flatMap((did) =>
    isAtprotoDid(did) && did !== found.did ? did : [],
  )
  const rows = [...new Set([...accounts, ...named])]
    .slice(0, MAX_TARGETS)
    .map((target) => ({ source, target, collection }))
  const noting = async () => {
    await db.deleteFrom('mentions').where('source', '=', source).execute()
    if (rows.length > 0) {
      await db
        .insertInto('mentions')
        .values(rows)
        .onConflict((conflict) => conflict.doNothing())
        .execute()
    }
  }
  // The record is written by now, and a lost hint is no reason to say that it was not.
  await unlessSlowOrDown(withDatabase(noting), 5000)
}

interface Search {
  uri: string
  collection: string
  /** Repos to look through as well, for what other apps wrote. */
  repos: AtprotoDid[]
}

/** The latest records that were noted as naming `target`. They may no longer do so. */
export async function findNoted(
  { db, loader }: Parts,
  target: string,
  collection: string,
): Promise<FoundRecord[]> {
  const query = db
    .selectFrom('mentions')
    .select('source')
    .where((row) => row.and({ target, collection }))
    .orderBy('noted_at', 'desc')
    .limit(MAX_NOTED)
  const rows = (await unlessSlowOrDown(withDatabase(() => query.execute()))) ?? []
  const followed = await Promise.all(rows.map(({ source: uri }) => loader.follow({ uri })))
  return followed.flatMap(({ found }) => found ?? [])
}

/** The records of one collection that name a record, newest first. */
export async function findMentions(
  parts: Parts,
  { uri, collection, repos }: Search,
): Promise<FoundRecord[]> {
  const { loader } = parts
  const target = currentUri(uri)
  const scans = [...new Set(repos)].map(
    async (did) =>
      (await unlessSlowOrDown(loader.newest(did, collection, MAX_SCANNED), 3000)) ?? [],
  )
  const candidates = (await Promise.all([findNoted(parts, target, collection), ...scans])).flat()
  const byUri = new Map(
    candidates
      .filter(({ record }) => targetsOf(record).has(target))
      .map((found) => [found.uri, found]),
  )
  return [...byUri.values()].sort(newestFirst)
}

export function newestFirst(a: FoundRecord, b: FoundRecord): number {
  const timeOf = ({ record }: FoundRecord) => timeIn(record.createdAt) || 0
  return timeOf(b) - timeOf(a) || b.rkey.localeCompare(a.rkey)
}
