import type { AtprotoDid } from '@atproto/did'
import {
  ACKNOWLEDGEMENT,
  ACTIVITY,
  BADGE_AWARD,
  BADGE_RESPONSE,
  RENAMED_COLLECTIONS,
} from '#lib/records/collections.ts'
import { objectIn, refIn, type Ref } from '../values.ts'
import { contributorsOf } from './contributors.ts'
import { isVersion, type FoundRecord, type Loader } from './loader.ts'
import { newestFirst, targetsOf } from './mentions.ts'

/** What an account has said to a badge award, or to being named in a record. */
export interface Answer {
  source: FoundRecord
  about: Ref[]
  isYes: boolean
}

export type Stance = 'yes' | 'no' | 'outdated' | 'none'

const MAX_ANSWERS = 500
const ACKNOWLEDGEMENTS = [
  ACKNOWLEDGEMENT,
  ...[...RENAMED_COLLECTIONS].flatMap(([older, newer]) => (newer === ACKNOWLEDGEMENT ? older : [])),
]

/** Newest first. `to` is the collection of what they answer. */
export async function listAnswers(loader: Loader, did: AtprotoDid, to: string): Promise<Answer[]> {
  const collections = to === BADGE_AWARD ? [BADGE_RESPONSE] : ACKNOWLEDGEMENTS
  const lists = await Promise.all(
    collections.map((collection) => loader.newest(did, collection, MAX_ANSWERS)),
  )
  return lists
    .flat()
    .sort(newestFirst)
    .map((source) => {
      const { badgeAward, subject, context, response, acknowledged } = source.record
      const about = (to === BADGE_AWARD ? [badgeAward] : [subject, context]).flatMap(
        (value) => refIn(value) ?? [],
      )
      return {
        source,
        about,
        isYes: to === BADGE_AWARD ? response === 'accepted' : acknowledged === true,
      }
    })
}

export async function findAnswer(
  loader: Loader,
  did: AtprotoDid,
  { uri, collection }: FoundRecord,
): Promise<Answer | undefined> {
  return (await listAnswers(loader, did, collection)).find(({ about }) =>
    about.some((ref) => ref.uri === uri),
  )
}

/** A yes covers the version that was seen, and no later one. A no stands. */
export function stanceOn(found: FoundRecord, answer: Answer | undefined): Stance {
  if (!answer) return 'none'
  if (!answer.isYes) return 'no'
  return isVersion(found, answer.about.find(({ uri }) => uri === found.uri)?.cid)
    ? 'yes'
    : 'outdated'
}

/** Whom an award is for: the account that it names, or the owner of the record that it names. */
export function recipientOf({ record }: FoundRecord): string | undefined {
  const { did } = objectIn(record.subject)
  return typeof did === 'string' ? did : refIn(record.subject)?.uri.split('/')[2]
}

/** Whether the record names this account or one of its records, so that it has something to answer. */
export function concerns(found: FoundRecord, did: string): boolean {
  if (found.collection === BADGE_AWARD) return recipientOf(found) === did
  if (
    found.did === did ||
    !/^org\.hypercerts\./.test(found.collection) ||
    found.collection === ACKNOWLEDGEMENT
  ) {
    return false
  }
  return [...targetsOf(found.record)].some(
    (target) => target === did || target.startsWith(`at://${did}/`),
  )
}

/** Like `concerns`, and also for an activity that names its contributors through records of their own. */
export async function isNamedIn(loader: Loader, found: FoundRecord, did: string): Promise<boolean> {
  if (concerns(found, did)) return true
  return (
    found.collection === ACTIVITY &&
    found.did !== did &&
    (await contributorsOf(loader, found)).some((one) => one.did === did)
  )
}
