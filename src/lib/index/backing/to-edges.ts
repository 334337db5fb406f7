import { createHash } from 'node:crypto'
import { listIn, objectIn, ownerOf, refIn, textIn, type Ref } from '#lib/core/encoding/values.ts'
import {
  ACKNOWLEDGEMENT,
  ACTIVITY,
  ATTACHMENT,
  BADGE_AWARD,
  BADGE_RESPONSE,
  BOARD,
  COLLECTION,
  EVALUATION,
  FOLLOW,
  MEASUREMENT,
  RECEIPT,
} from '#lib/network/lexicons/collections.ts'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import type { RecordValue } from '#lib/network/lexicons/validator.ts'
import { cidsBeforeSignatures } from '#lib/network/repo/signatures.ts'
import { isAccountDid } from '../events.ts'
import type { Edge, EdgeKind } from './edge.ts'

export interface EdgeSource {
  uri: string
  did: string
  collection: string
  cid?: string
  /** In today's shape. */
  record?: RecordValue
  /** The repo's own JSON, if that differs. */
  original?: string
}

type Reader = (record: RecordValue, self: { uri: string; did: string }) => Edge[]

/** The lexicons' own limits. */
const MAX_ENTRIES = 1000
const MAX_SUBJECTS = 100
/** Each costs a lookup for every view. */
const MAX_PARTIES = 10

/** A reference that fits in a database index, with its collection's present name. */
function targetIn(value: unknown): Ref | undefined {
  const ref = refIn(value)
  if (!ref || !/^[!-~]{1,1000}$/.test(ref.uri)) return undefined
  return { uri: currentUri(ref.uri), cid: ref.cid?.slice(0, 200).toWellFormed() }
}

const didIn = (value: unknown) => (isAccountDid(value) ? value : undefined)
/** The account that a field names, or the owner of the record that it names. */
const accountIn = (value: unknown) =>
  didIn(objectIn(value).did) ?? didIn(ownerOf(refIn(value)?.uri ?? ''))
const distinct = (values: (string | undefined)[]) => [
  ...new Set(values.flatMap((value) => value ?? [])),
]

function about(kind: EdgeKind, subjects: unknown[], named?: unknown): Edge[] {
  const parties = distinct(listIn(named).map(accountIn)).slice(0, MAX_PARTIES)
  const refs = subjects.slice(0, MAX_SUBJECTS).flatMap((value) => targetIn(value) ?? [])
  return [...new Map(refs.map((ref) => [ref.uri, ref])).values()].map(({ uri, cid }) => ({
    kind,
    target: uri,
    subject: uri,
    version: cid,
    owner: ownerOf(uri),
    parties,
  }))
}

/** Each entry gives one edge, so that an edge's place is that of its contributor. */
const contributions: Reader = ({ contributors }, { uri, did }) =>
  listIn(contributors)
    .slice(0, MAX_ENTRIES)
    .map(objectIn)
    .map(({ contributorIdentity: who, contributionDetails: what }) => {
      const pins = [who, what].flatMap((part) => targetIn(part) ?? [])
      return {
        kind: 'contribution',
        target: uri,
        subject: uri,
        owner: did,
        parties: distinct([didIn(objectIn(who).identity ?? who)]),
        via: targetIn(who)?.uri,
        pins: pins.length > 0 ? pins : undefined,
      }
    })

/** An award is listed with what it is for, with that record's account, and with its badge. */
const award: Reader = ({ subject, badge }) => {
  const [ref, owner, via] = [targetIn(subject), accountIn(subject), targetIn(badge)?.uri]
  if (!owner || !via) return []
  const edge = { kind: 'award', subject: ref?.uri ?? owner, version: ref?.cid, owner, via } as const
  return distinct([ref?.uri, owner, via]).map((target) => ({ ...edge, target }))
}

/** Without needless zeros, so that equal amounts compare equal. Anything but a plain decimal is not read. */
export function amountIn(value: unknown): string | undefined {
  const [, whole, fraction = ''] =
    /^(\d{1,40})(?:\.(\d{1,40}))?$/.exec(textIn(value)?.trim() ?? '') ?? []
  return whole && `${BigInt(whole)}.${fraction}`.replace(/\.?0*$/, '')
}

/** A payment is listed with what it is for, and with its recipient. */
const payment: Reader = (record, { uri, did }) => {
  const [sender, recipient] = [accountIn(record.from), accountIn(record.to)]
  const purpose = targetIn(record.for)?.uri
  const amount = amountIn(record.amount)
  const currency = textIn(record.currency)?.trim().toUpperCase().slice(0, 50).toWellFormed()
  const sides = [record.from, record.to].map((side) => accountIn(side) ?? objectIn(side).value)
  const terms = createHash('sha256')
    .update(JSON.stringify([amount ?? record.amount, currency, ...sides, purpose]))
    .digest('base64url')
  const matched = targetIn(record.matchingReceipt)?.uri
  const via = matched === uri ? undefined : matched

  const targets = distinct([purpose, targetIn(record.to)?.uri, recipient])
  const subject = targets[0] ?? uri
  const edge = {
    kind: 'payment',
    subject,
    owner: ownerOf(purpose ?? '') ?? recipient ?? did,
    parties: [sender ?? null, recipient ?? null] as Edge['parties'],
    ...{ via, amount, currency, terms },
  } as const
  const listed = distinct([subject, ...targets]).map((target): Edge => ({ ...edge, target }))
  return via ? [...listed, { kind: 'match', target: via, via, terms }] : listed
}

const isAward = ({ uri }: Ref) => uri.split('/')[3] === BADGE_AWARD

/** An answer about one record in the context of another is also an answer to that other. */
const acknowledgement: Reader = ({ subject, context, acknowledged }) => {
  const [part, whole] = [targetIn(subject), targetIn(context)]
  if (!part || isAward(part)) return []
  const answer = { kind: 'answer', is_yes: acknowledged === true } as const
  const inContext =
    whole && !isAward(whole) ? [{ target: whole.uri, version: whole.cid, via: part.uri }] : []
  return [{ target: part.uri, version: part.cid }, ...inContext].map((to) => ({ ...answer, ...to }))
}

const badgeResponse: Reader = ({ badgeAward, response }) => {
  const ref = targetIn(badgeAward)
  if (!ref || !isAward(ref)) return []
  return [{ kind: 'answer', target: ref.uri, version: ref.cid, is_yes: response === 'accepted' }]
}

/** Collections are also lists of favourites and the like, which say so, and gather nothing. */
export const isProject = ({ type }: RecordValue) => /^project/i.test(textIn(type) ?? 'project')

const items: Reader = (record, { uri }) =>
  (isProject(record) ? listIn(record.items) : []).slice(0, MAX_ENTRIES).flatMap((item) => {
    const via = targetIn(objectIn(item).itemIdentifier)?.uri
    return via ? { kind: 'item', target: uri, via, owner: ownerOf(via) } : []
  })

const READERS = new Map<string, Reader>([
  [EVALUATION, ({ subject, evaluators }) => about('review', [subject], evaluators)],
  [MEASUREMENT, ({ subjects, measurers }) => about('measurement', listIn(subjects), measurers)],
  [
    ATTACHMENT,
    ({ subjects, contentType }) =>
      about(
        contentType === 'update' || contentType === 'comment' ? 'update' : 'evidence',
        listIn(subjects),
      ),
  ],
  [BOARD, ({ subject }) => about('board', [subject])],
  [ACTIVITY, contributions],
  [BADGE_AWARD, award],
  [RECEIPT, payment],
  [ACKNOWLEDGEMENT, acknowledgement],
  [BADGE_RESPONSE, badgeResponse],
  [COLLECTION, items],
  [FOLLOW, ({ subject }) => (isAccountDid(subject) ? [{ kind: 'follow', target: subject }] : [])],
])

/** All that a record says about others. A deleted record says nothing. */
export function edgesOf({
  uri: stored,
  did,
  collection,
  cid,
  record,
  original,
}: EdgeSource): Edge[] {
  if (!record || !cid) return []
  const uri = currentUri(stored)
  const isSigned = listIn(record.signatures).length > 0
  const unsigned = isSigned
    ? cidsBeforeSignatures(original ? objectIn(JSON.parse(original)) : record)
    : []
  const versions = uri === stored ? unsigned : [cid, ...unsigned]
  return [
    ...(READERS.get(collection)?.(record, { uri, did }) ?? []),
    ...versions.map((version): Edge => ({ kind: 'version', target: uri, version })),
  ]
}
