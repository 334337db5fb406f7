import type { AtprotoDid } from '@atproto/did'
import { listIn, objectIn, ownerOf, refIn, type Ref } from '#lib/core/encoding/values.ts'
import {
  ACKNOWLEDGEMENT,
  ACTIVITY,
  BADGE_AWARD,
  BADGE_RESPONSE,
  COLLECTION,
  RENAMED_COLLECTIONS,
} from '#lib/network/lexicons/collections.ts'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import { targetsOf } from '#lib/network/lexicons/targets.ts'
import { newestFirst, type FoundRecord } from '#lib/network/repo/found-record.ts'
import { contributorsOf } from './contributors.ts'
import type { RecordLoader, SourceLoader } from './loader.ts'

/** What an account has said to a badge award, or to being named in a record. */
export interface Acknowledgement {
  source: FoundRecord
  subject: Ref
  /** The record in which the subject appears, if the answer is about that. */
  context?: Ref
  isYes: boolean
}

export const MAX_ACKNOWLEDGEMENTS = 500
const ACKNOWLEDGEMENTS = [
  ACKNOWLEDGEMENT,
  ...[...RENAMED_COLLECTIONS].flatMap(([older, newer]) => (newer === ACKNOWLEDGEMENT ? older : [])),
]

export const isRefTo = (ref: Ref | undefined, uri: string) =>
  !!ref && currentUri(ref.uri) === currentUri(uri)

/** Newest first. `to` is the collection of what they answer. */
export async function listAcknowledgements(
  loader: SourceLoader,
  did: AtprotoDid,
  to: string,
): Promise<Acknowledgement[]> {
  const isBadge = to === BADGE_AWARD
  const lists = (isBadge ? [BADGE_RESPONSE] : ACKNOWLEDGEMENTS).map((collection) =>
    loader.newest(did, collection, MAX_ACKNOWLEDGEMENTS),
  )
  return (await Promise.all(lists))
    .flat()
    .sort(newestFirst)
    .flatMap((source) => {
      const { record } = source
      const subject = refIn(isBadge ? record.badgeAward : record.subject)
      const isYes = isBadge ? record.response === 'accepted' : record.acknowledged === true
      return subject ? { source, subject, context: refIn(record.context), isYes } : []
    })
}

/** The records that stand for an account inside another: its items of a collection, or its contributor records. */
export async function partsOf(
  loader: RecordLoader,
  found: FoundRecord,
  did: string,
): Promise<Ref[]> {
  if (found.collection === ACTIVITY) {
    return (await contributorsOf(loader, found)).flatMap((one) =>
      one.did === did && one.source ? one.source : [],
    )
  }
  const items = found.collection === COLLECTION ? listIn(found.record.items) : []
  return items
    .flatMap((item) => refIn(objectIn(item).itemIdentifier) ?? [])
    .filter(({ uri }) => ownerOf(uri) === did)
}

/** Whom an award is for: the account that it names, or the owner of the record that it names. */
export function recipientOf({ record }: FoundRecord): string | undefined {
  const { did } = objectIn(record.subject)
  return typeof did === 'string' ? did : ownerOf(refIn(record.subject)?.uri ?? '')
}

/** Whether the record names this account or one of its records, so that it has something to answer. */
export async function isNamedIn(
  loader: RecordLoader,
  found: FoundRecord,
  did: string,
): Promise<boolean> {
  const { collection } = found
  if (collection === BADGE_AWARD) return recipientOf(found) === did
  if (
    found.did === did ||
    !collection.startsWith('org.hypercerts.') ||
    collection === ACKNOWLEDGEMENT
  ) {
    return false
  }
  const isTarget = [...targetsOf(found.record)].some(
    (target) => target === did || ownerOf(target) === did,
  )
  return isTarget || (await partsOf(loader, found, did)).length > 0
}
