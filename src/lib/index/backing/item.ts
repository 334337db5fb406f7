/** The kinds of backing, in the order in which a page lists them. */
export const BACKING_KINDS = [
  'review',
  'endorsement',
  'payment',
  'badge',
  'evidence',
  'measurement',
  'update',
  'board',
  'contribution',
] as const
export const STATUSES = [
  'confirmed',
  'waiting',
  'selfReported',
  'earlierVersion',
  'disputed',
] as const
export const RELATIONS = ['subject', 'member', 'outsider'] as const

export type BackingKind = (typeof BACKING_KINDS)[number]
export type Status = (typeof STATUSES)[number]
export type Relation = (typeof RELATIONS)[number]
/** An account's latest word on a record. A yes to another version than the present one is `earlier`. */
export type Word = 'yes' | 'no' | 'earlier'

/** One review, endorsement, payment, contribution or piece of evidence. */
export interface BackingItem {
  /** The record that says it, and for a contribution its place among that record's contributors. */
  uri: string
  place: number
  kind: BackingKind
  status: Status
  /** Who stands behind it: its author, or for a contribution the contributor, if they have an account. */
  did: string | null
  /** How that account stands to the subject's. A membership that is not public counts as none. */
  relation: Relation
  /** The record or account that it is about. On a project, that may be one of its claims. */
  subject: string
}

export interface Backing {
  counts: { kind: BackingKind; status: Status; count: number }[]
  /** What both sides confirm, by currency. */
  funding: { currency: string; amount: string }[]
  /** The first few of each kind, or the page that was asked for. */
  items: (BackingItem & { cursor: string })[]
  /** The kinds that have more items after these. */
  hasMore: BackingKind[]
  /** The claims and projects that a project holds, and whose backing it gathers. */
  gathered: string[]
  /** Whether there is more than is counted, as there also is while an upgrade goes through the stored records. */
  isPartial: boolean
  /** Every account whose records bear on the figures. */
  dids: string[]
}
