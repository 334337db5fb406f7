import type { RepoCode } from '#lib/core/verify/outcomes.ts'
import type { AtprotoDid } from '@atproto/did'
import type { Generated } from 'kysely'
import type { Check, Report, Verdict } from '#lib/core/verdict/report.ts'

/** Postgres gives a string and PGlite a number. */
type Bigint = string | number

/** `purged` is the operator's word, which no event lifts. The others are the account's host's. */
export type AccountStatus = 'active' | 'inactive' | 'deleted' | 'purged'

export interface BackfillProgress {
  /** The value of `requests` when this pass began. */
  request: number
  rev: string
  /** The root of the tree at `rev`, if the host showed it. */
  data?: string
  /** Those that are left, the first of which has been read up to `cursor`. */
  collections: string[]
  cursor?: string
  records: number
  /** All of the repo's collections, indexed or not. Absent in a pass that an earlier release began. */
  listed?: string[]
  /** For a guest, whose copy has limits: its size so far, how much of this collection it has, and whether any was left out. */
  bytes?: number
  taken?: number
  isPartial?: boolean
}

export interface IndexTables {
  index_records: {
    uri: string
    did: AtprotoDid
    /** Today's name for it. The URI has the name under which it is stored. */
    collection: string
    /** The repo's revision when the row was last known to be true. */
    rev: string
    cid: string | null
    /** In the form that queries compare. Null once deleted, so that no older event brings it back. */
    record: Record<string, unknown> | null
    /** The repo's own JSON, if that differs from `record`. */
    original: string | null
    /** Of the repo's own JSON. */
    bytes: number | null
    is_valid: boolean | null
    sort_at: Date | null
    search: string | null
    /** The words by which other records are found: an account's, a place's or a tag's name, and a claim's topics. */
    name: string | null
    topics: string | null
    /** The DIDs, AT-URIs and wallet address that it names. */
    links: string[] | null
    /** The DIDs and the proof records on which its verdict depends. */
    signed_by: string[] | null
    signature_verdict: Report['verdict'] | null
    wallet_verdict: Verdict | null
    checks: Check[] | null
    /** Whether the repo's signed commit holds this version. It is looked up once a page has `wanted` it. */
    proof: RepoCode | 'wanted' | null
    verify_at: Date | null
    verified_at: Date | null
    /** How many checks in a row have found a host down. */
    failed_checks: Generated<number>
    indexed_at: Generated<Date>
    first_change: Bigint | null
    last_change: Generated<Bigint>
  }
  index_accounts: {
    did: AtprotoDid
    /** Only one that checks both ways. */
    handle: string | null
    status: Generated<AccountStatus>
    /** The whole repo was read at this revision, so no earlier event has anything to add. */
    synced_rev: string | null
    /** The latest commit that was taken in, from which the next must follow, and its tree's root. */
    head_rev: string | null
    head_data: string | null
    /** When a gap that is past the repo's allowance has it read again. */
    reread_at: Date | null
    /** When that allowance is whole again. */
    rereads_repaid_at: Date | null
    /** When it was last queued for the daily comparison with its host. */
    compared_at: Generated<Date>
    resolve_at: Generated<Date | null>
    /** How many lookups of its handle in a row have had no answer. */
    failed_resolves: Generated<number>
    pds: string | null
    /** The handle that its DID document names, and whether that handle names the DID in return. */
    claim: { handle: string; verdict: Verdict } | null
    /** All of the repo's collections, as of the last time that it was read whole. Null until then. */
    collections: string[] | null
    /** The streams that have carried an event of it from its present host. */
    streams: Generated<string[]>
    /** When its host last confirmed the copy, and when asking last failed, if that came later. */
    read_at: Date | null
    failed_at: Date | null
    /** When a page last showed it. It moves at most once a minute. */
    viewed_at: Date | null
    /** Held only because a page showed it. A guest is in no listing, and its copy has limits and can be evicted. */
    is_guest: Generated<boolean>
    is_partial: Generated<boolean>
    bytes: Generated<Bigint>
  }
  /** Kept apart from the records, since it stands in for a missing profile and is listed nowhere. */
  index_bluesky_profiles: {
    did: AtprotoDid
    rev: string
    cid: string | null
    /** Null once deleted. */
    record: Record<string, unknown> | null
    name: string | null
  }
  /** Its one row says how far the stored records have been worked out again. */
  index_derivation: {
    version: number
    /** The last URI or DID that is done. Null once all are. */
    done_until: string | null
  }
  index_backfills: {
    did: AtprotoDid
    requests: Generated<number>
    not_before: Generated<Date>
    progress: BackfillProgress | null
    failures: Generated<number>
    last_error: string | null
  }
  index_streams: {
    name: string
    cursor: Bigint | null
    holder: string | null
    held_until: Date | null
    is_connected: Generated<boolean>
    /** All that the source sent before this time is in the index. */
    current_at: Date | null
    events: Generated<Bigint>
    invalid: Generated<Bigint>
    errors: Generated<Bigint>
    last_error: string | null
  }
  index_labels: {
    uri: string
    val: string
    src: string
    cid: string | null
    neg: boolean
    cts: Date
    exp: Date | null
  }
  /** A short log of whose pages have changed. Only triggers write it. */
  account_changes: { xid: string; at: Date; dids: string[] }
  /** Scaled pictures and parsed shapes. */
  blob_copies: {
    key: string
    did: AtprotoDid
    /** The record that names the file, and the CID or the URL by which it does. */
    holder: string
    name: string
    form: string
    type: string
    content: Uint8Array
    bytes: number
    fetched_at: Date
    used_at: Date
  }
  notifications: {
    source: string
    recipient: string
    subject: string
    kind: 'awarded' | 'named' | 'included' | 'evaluated' | 'followed' | 'funded'
    created_at: Generated<Date>
  }
  notification_marks: { did: string; read_until: Date }
}
