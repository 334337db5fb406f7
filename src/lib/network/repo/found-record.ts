import type { AtprotoDid } from '@atproto/did'
import { unlessRefused } from '#lib/core/encoding/coded-error.ts'
import { recordCid } from '#lib/core/encoding/dag-cbor.ts'
import { rkeyOf } from '#lib/core/encoding/record-uri.ts'
import { timeIn } from '#lib/core/encoding/values.ts'
import { modernize } from '../lexicons/older-shapes.ts'
import type { RecordValue } from '../lexicons/validator.ts'
import type { StoredRecord } from './pager.ts'
import { cidsBeforeSignatures } from './signatures.ts'

export interface FoundRecord {
  uri: string
  cid: string
  /** False for content that has no CID, as it breaks the data model. `cid` is then the host's word. */
  isHashed: boolean
  did: AtprotoDid
  rkey: string
  /** As the repo holds it. */
  stored: { collection: string; value: RecordValue }
  /** These two are in today's shape. */
  collection: string
  record: RecordValue
  isOlder: boolean
}

export function toFound(
  did: AtprotoDid,
  collection: string,
  { uri, cid, value }: StoredRecord,
): FoundRecord {
  // The host could pass a record off as another repo's, or as another version.
  const hashed = unlessRefused(() => recordCid(value))
  const rkey = rkeyOf(uri)
  return {
    uri: `at://${did}/${collection}/${rkey}`,
    cid: hashed ?? cid,
    isHashed: hashed !== undefined,
    did,
    rkey,
    stored: { collection, value },
    ...modernize(collection, value),
  }
}

export function isVersion(
  { cid, isHashed, stored }: FoundRecord,
  wanted: string | undefined,
): boolean {
  return (
    wanted === undefined ||
    (isHashed && wanted === cid) ||
    cidsBeforeSignatures(stored.value).includes(wanted)
  )
}

export function newestFirst(a: FoundRecord, b: FoundRecord): number {
  const timeOf = ({ record }: FoundRecord) => timeIn(record.createdAt) || 0
  return timeOf(b) - timeOf(a) || b.rkey.localeCompare(a.rkey)
}
