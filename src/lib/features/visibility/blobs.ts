import type { AtprotoDid } from '@atproto/did'
import { parseRecordUri } from '#lib/core/encoding/record-uri.ts'
import { asksForSignIn } from '#lib/features/profile/self-labels.ts'
import type { IndexQueries } from '#lib/index/query/queries.ts'
import type { AccountCopy } from '#lib/index/read-model/account-copy.ts'
import { BLUESKY_PROFILE, CERTIFIED_PROFILE } from '#lib/network/lexicons/collections.ts'
import type { StoredRecord } from '#lib/network/repo/pager.ts'
import type { RepoReader } from '#lib/network/repo/reader.ts'

interface BlobDependencies {
  index: IndexQueries
  reader: RepoReader
}

/** How many taken-down records of one account are read from its host. The index is asked about all. */
const MAX_READ = 20

/** Records spell a CID in base32. A host also serves a blob under other spellings, which no search finds. */
const isAsInRecords = (cid: string) => /^b[a-z2-7]+$/.test(cid)

const mayHold = ({ value }: StoredRecord, cid: string) =>
  !isAsInRecords(cid) || JSON.stringify(value).includes(cid)

/** A blob's address names no record, so the account's taken-down records are searched for it. */
export async function isBlobTakenDown(
  { index, reader }: BlobDependencies,
  did: AtprotoDid,
  cid: string,
): Promise<boolean | undefined> {
  const { isTakenDown, records } = await index.findBlobTakedowns({ did, cid, size: MAX_READ })
  if (isTakenDown === undefined) return undefined
  if (isTakenDown || (records.length > 0 && !isAsInRecords(cid))) return true
  // The index keeps only some collections, and may be behind.
  const holding = records.map(async ({ uri, cid: version }) => {
    const address = parseRecordUri(uri)
    const stored = address && (await reader.getRecord({ ...address, did }))
    return !!stored && (version ?? stored.cid) === stored.cid && mayHold(stored, cid)
  })
  return (await Promise.all(holding)).includes(true)
}

/** Whether it is a picture of a Bluesky profile that is kept from signed-out visitors. */
export async function blobNeedsSignIn(
  { reader }: BlobDependencies,
  did: AtprotoDid,
  cid: string,
): Promise<boolean> {
  const read = (collection: string) => reader.getRecord({ did, collection, rkey: 'self' })
  return isOfShyProfile(cid, await read(BLUESKY_PROFILE), () => read(CERTIFIED_PROFILE))
}

/** Who may have the blob, by the index alone. It asks no host. `fewer` is also its answer when it cannot tell. */
export async function findBlobAudience(
  { index }: Pick<BlobDependencies, 'index'>,
  { did, status, profile, blueskyProfile }: AccountCopy,
  cid: string,
): Promise<'anyone' | 'signedIn' | 'fewer'> {
  if (status !== 'active' || (blueskyProfile?.isTakenDown && mayHold(blueskyProfile, cid))) {
    return 'fewer'
  }
  if (await isOfShyProfile(cid, blueskyProfile, () => profile)) return 'signedIn'
  const { isTakenDown } = await index.findBlobTakedowns({ did, cid, size: 1 })
  return isTakenDown === false ? 'anyone' : 'fewer'
}

type MaybeRecord = StoredRecord | null | undefined

async function isOfShyProfile(
  cid: string,
  bluesky: MaybeRecord,
  findCertified: () => MaybeRecord | Promise<MaybeRecord>,
): Promise<boolean> {
  if (!bluesky || !asksForSignIn(bluesky.value) || !mayHold(bluesky, cid)) return false
  // A Certified profile is public, with the pictures that it took over.
  const certified = await findCertified()
  return !certified || !JSON.stringify(certified.value).includes(cid)
}
