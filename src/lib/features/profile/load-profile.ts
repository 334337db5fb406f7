import type { AtprotoDid } from '@atproto/did'
import { BLUESKY_PROFILE, CERTIFIED_PROFILE } from '#lib/network/lexicons/collections.ts'
import type { RecordValidator, RecordValue } from '#lib/network/lexicons/validator.ts'
import type { StoredRecord } from '#lib/network/repo/pager.ts'
import type { Freshness } from '#lib/platform/brief-cache.ts'
import type { ProfileDependencies } from './dependencies.ts'
import { PICTURE_FIELDS, PICTURES, TEXT_FIELDS } from './fields.ts'
import { asksForSignIn } from './self-labels.ts'

export interface Profile {
  did: AtprotoDid
  source: 'certified' | 'bluesky' | 'none'
  /** The record that it was read from. */
  origin?: { uri: string; cid: string }
  /** Set for a Bluesky profile that asks not to be shown to signed-out visitors. */
  needsSignIn?: boolean
  /** Why it is empty for whoever is looking, though the account has one. */
  withheld?: 'signedOut' | 'takenDown'
  /** The Certified record's CID, which an update must name. Null while there is none. */
  cid: string | null
  /** In the Certified shape, whatever the source, with every field that the record has. */
  record: RecordValue
  /** The top-level fields that break the lexicon. */
  invalidFields: string[]
}

/** From the account's host. Throws when a read fails: a profile that could not be read is never taken for a missing one. */
export async function loadProfile(
  { reader, validator }: ProfileDependencies,
  did: AtprotoDid,
  options?: Freshness,
): Promise<Profile> {
  const read = (collection: string) => reader.getRecord({ did, collection, rkey: 'self' }, options)
  const certified = await read(CERTIFIED_PROFILE)
  return toProfile(validator, did, certified, certified ? undefined : await read(BLUESKY_PROFILE))
}

export function toProfile(
  validator: RecordValidator,
  did: AtprotoDid,
  certified: StoredRecord | null | undefined,
  bluesky: StoredRecord | null | undefined,
): Profile {
  const invalidIn = (record: RecordValue) =>
    validator.check(CERTIFIED_PROFILE, record).map(({ path }) => path.replace(/\..*/, ''))

  if (certified) {
    const { cid, value: record } = certified
    const origin = { uri: `at://${did}/${CERTIFIED_PROFILE}/self`, cid }
    return { did, source: 'certified', origin, cid, record, invalidFields: invalidIn(record) }
  }

  if (!bluesky) return { did, source: 'none', cid: null, record: {}, invalidFields: [] }
  const borrowed = fromBluesky(bluesky.value)
  const unfit = invalidIn(borrowed)
  const record = Object.fromEntries(
    Object.entries(borrowed).filter(([name]) => !unfit.includes(name)),
  )
  return {
    did,
    source: 'bluesky',
    origin: { uri: `at://${did}/${BLUESKY_PROFILE}/self`, cid: bluesky.cid },
    needsSignIn: asksForSignIn(bluesky.value),
    cid: null,
    record,
    invalidFields: [],
  }
}

/** Both profiles live in one repo, so the pictures' blobs serve for either. */
function fromBluesky(profile: RecordValue): RecordValue {
  const record: RecordValue = {}
  for (const name of TEXT_FIELDS) if (profile[name]) record[name] = profile[name]
  for (const name of PICTURE_FIELDS) {
    if (profile[name]) record[name] = { $type: PICTURES[name].type, image: profile[name] }
  }
  return record
}
