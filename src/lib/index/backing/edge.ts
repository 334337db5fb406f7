import type { Ref } from '#lib/core/encoding/values.ts'

export type EdgeKind =
  | 'review'
  | 'contribution'
  | 'payment'
  | 'evidence'
  | 'measurement'
  | 'update'
  | 'board'
  /** It is shown as an endorsement or as a badge, by its definition. */
  | 'award'
  | 'follow'
  /** A yes or a no to `target`, or to the place in it of `via`. */
  | 'answer'
  /** A receipt that says that it is of the same payment as `target`. */
  | 'match'
  /** The project `target` holds `via`. */
  | 'item'
  /** `target` had the CID `version` with the same content, or is stored under an older name. */
  | 'version'

/**
 * One thing that a record says about an account or another record. It follows from that record
 * alone, so nothing else that changes can make it stale. Statuses are worked out from edges.
 */
export interface Edge {
  kind: EdgeKind
  /** The DID or AT-URI under which it is found. */
  target: string
  /** What it is about, which may be listed under several targets, and the version that it names. */
  subject?: string
  version?: string
  /** The subject's account. */
  owner?: string
  /** The other accounts that it names. For a payment they are the sender and the recipient, or null for one without an account. */
  parties?: (string | null)[]
  /** A further record that it rests on: a badge's definition, a contributor's record, or the receipt that it matches. */
  via?: string
  /** Versions of other records that are part of what it says. */
  pins?: Ref[]
  is_yes?: boolean
  amount?: string
  currency?: string
  /** The same for all receipts that can be of one payment. */
  terms?: string
}
