import { isAtprotoDid, type AtprotoDid } from '@atproto/did'
import type { Insertable } from 'kysely'
import { unlessRefused } from '#lib/core/encoding/coded-error.ts'
import { recordCid } from '#lib/core/encoding/dag-cbor.ts'
import type { RecordValue } from '#lib/network/lexicons/validator.ts'
import type { IndexTables } from '#lib/platform/db/index-schema.ts'

export interface RecordEvent {
  kind: 'record'
  did: AtprotoDid
  collection: string
  rkey: string
  rev: string
  /** Absent when the record was deleted. It has no `value` if the source could not decode it. */
  content?: { cid: string; value: unknown }
  /** Whether a commit that the account signed was seen to hold it. */
  isProven?: boolean
}

/** A verified commit's place in its repo's history. Its changes are events of their own. */
export interface CommitEvent {
  kind: 'commit'
  did: AtprotoDid
  rev: string
  /** The root of its tree. */
  data: string
  /** The revision that it says it follows. */
  since: string | undefined
  /** The root of its tree with its operations undone, if they can be. */
  prevData: string | undefined
}

/** What every source is turned into, and all that the processor knows of. */
export type IndexEvent =
  | RecordEvent
  | CommitEvent
  | { kind: 'account'; did: AtprotoDid; status: 'active' | 'inactive' | 'deleted' }
  /** Its DID document or its handle may have changed. What the event says of either is not believed. */
  | { kind: 'identity'; did: AtprotoDid }
  /** Events of this repo were lost or unsound. Without a DID, those of any repo may have been. */
  | { kind: 'gap'; did?: AtprotoDid }
  /** A gap that matters only if the index already holds some of the repo. */
  | { kind: 'sync'; did: AtprotoDid }
  | { kind: 'label'; label: Insertable<IndexTables['index_labels']> }

/** A longer one is no host name, and would not fit in a database index. */
const MAX_DID_LENGTH = 300

export function isAccountDid(value: unknown): value is AtprotoDid {
  return isAtprotoDid(value) && value.length <= MAX_DID_LENGTH
}

export function accountStatus(isActive: boolean, status?: string) {
  return isActive ? 'active' : status === 'deleted' ? 'deleted' : 'inactive'
}

export function accountEvent(did: AtprotoDid, isActive: boolean, status?: string): IndexEvent {
  return { kind: 'account', did, status: accountStatus(isActive, status) }
}

/** A host could pass other content off as a version that was signed, so its word for a CID is not taken. */
export function withOwnCid(value: RecordValue): RecordEvent['content'] {
  const cid = unlessRefused(() => recordCid(value))
  return cid ? { cid, value } : undefined
}
