import { isValidDid } from '@atproto/syntax'
import { STRONG_REF } from '#lib/core/attestation/remote.ts'
import { isJsonObject } from '#lib/core/encoding/json.ts'
import { listIn, objectIn, refIn } from '#lib/core/encoding/values.ts'
import {
  ACKNOWLEDGEMENT,
  ACTIVITY,
  ATTACHMENT,
  BADGE_AWARD,
  BADGE_RESPONSE,
  COLLECTION,
  EVALUATION,
  MEASUREMENT,
  RECEIPT,
} from './collections.ts'
import type { RecordValue } from './validator.ts'

/** Gives a value in today's shape, or the very same value if it has no older one. */
type Upgrade = (value: unknown) => unknown

export interface OlderFields {
  /** Earlier names of fields, with today's. Another app may use the name for something else, which `fits` tells apart. */
  names?: Record<string, [newer: string, fits?: (value: unknown) => unknown]>
  /** By today's names. */
  values: Record<string, Upgrade>
}

const DEFS = 'org.hypercerts.defs'
const DID = 'app.certified.defs#did'

const inTurn =
  (...upgrades: Upgrade[]): Upgrade =>
  (value) =>
    upgrades.reduce((upgraded, upgrade) => upgrade(upgraded), value)

const each =
  (upgrade: Upgrade): Upgrade =>
  (value) => {
    const given = listIn(value)
    const items = given.map((item) => upgrade(item))
    return items.some((item, at) => item !== given[at]) ? items : value
  }

/** The same object if none of its fields changes. */
export function upgradeFields(
  value: RecordValue,
  { names = {}, values }: OlderFields,
): RecordValue {
  let upgraded = value
  for (const [older, [newer, fits = () => true]] of Object.entries(names)) {
    if (!(older in upgraded) || newer in upgraded || !fits(upgraded[older])) continue
    const { [older]: moved, ...rest } = upgraded
    upgraded = { ...rest, [newer]: moved }
  }
  for (const [name, upgrade] of Object.entries(values)) {
    const field = upgrade(upgraded[name])
    if (!Object.is(field, upgraded[name])) upgraded = { ...upgraded, [name]: field }
  }
  return upgraded
}

const fields =
  (older: OlderFields): Upgrade =>
  (value) =>
    isJsonObject(value) ? upgradeFields(value, older) : value

/** An object needed no `$type` until its field became a union. */
const typed =
  ($type: string, telling: string): Upgrade =>
  (value) =>
    isJsonObject(value) && telling in value && !('$type' in value) ? { $type, ...value } : value

/** A union's member could be a bare string. */
const wrapped = ($type: string, name: string) =>
  inTurn((value) => (typeof value === 'string' ? { [name]: value } : value), typed($type, name))

const reference: Upgrade = (value) => (refIn(value) ? typed(STRONG_REF, 'uri')(value) : value)
/** It becomes a reference with no CID. */
const bareUri: Upgrade = (uri) =>
  typeof uri === 'string' && uri.startsWith('at://') ? { uri } : uri
const bareDid: Upgrade = (did) => (typeof did === 'string' && isValidDid(did) ? { did } : did)
const list: Upgrade = (value) => (isJsonObject(value) ? [value] : value)
const numeral: Upgrade = (value) => (typeof value === 'number' ? String(value) : value)
const isBlob = (value: unknown) => objectIn(value).$type === 'blob'
const picture =
  (size: string): Upgrade =>
  (image) =>
    isBlob(image) ? { $type: `${DEFS}#${size}`, image } : image
const entry =
  (name: string): Upgrade =>
  (value) =>
    refIn(value) && !(name in objectIn(value)) ? { [name]: value } : value

const description = inTurn(
  wrapped(`${DEFS}#descriptionString`, 'value'),
  typed('pub.leaflet.pages.linearDocument', 'blocks'),
)
const contributor = fields({
  values: {
    contributorIdentity: inTurn(wrapped(`${ACTIVITY}#contributorIdentity`, 'identity'), reference),
    contributionDetails: inTurn(wrapped(`${ACTIVITY}#contributorRole`, 'role'), reference),
  },
})
const item = fields({ names: { activity: ['itemIdentifier'], weight: ['itemWeight'] }, values: {} })
const content = inTurn(typed(`${DEFS}#uri`, 'uri'), typed(`${DEFS}#smallBlob`, 'blob'))

/** By today's name of the collection. */
export const OLDER_FIELDS = new Map<string, OlderFields>([
  [
    ACTIVITY,
    {
      values: {
        description,
        workScope: wrapped(`${ACTIVITY}#workScopeString`, 'scope'),
        contributors: each(inTurn(entry('contributorIdentity'), contributor)),
      },
    },
  ],
  [
    COLLECTION,
    {
      names: {
        collectionTitle: ['title'],
        shortCollectionDescription: ['shortDescription'],
        collectionDescription: ['description'],
        activities: [
          'items',
          (all) => Array.isArray(all) && all.every((one) => refIn(objectIn(one).activity ?? one)),
        ],
        coverPhoto: ['banner', isBlob],
      },
      values: {
        description,
        items: each(inTurn(entry('itemIdentifier'), item)),
        avatar: picture('smallImage'),
        banner: picture('largeImage'),
      },
    },
  ],
  [
    ATTACHMENT,
    {
      names: { subject: ['subjects', refIn] },
      values: { description, subjects: list, content: inTurn(list, each(content)) },
    },
  ],
  [
    MEASUREMENT,
    {
      names: { subject: ['subjects', refIn], location: ['locations', refIn] },
      values: { subjects: list, locations: list, measurers: each(bareDid) },
    },
  ],
  [
    EVALUATION,
    {
      values: {
        score: fields({ values: { min: numeral, max: numeral, value: numeral } }),
        evaluators: each(bareDid),
      },
    },
  ],
  [ACKNOWLEDGEMENT, { values: { context: reference } }],
  [BADGE_AWARD, { values: { badge: bareUri } }],
  [BADGE_RESPONSE, { values: { badgeAward: bareUri } }],
  [
    RECEIPT,
    {
      values: {
        for: bareUri,
        from: typed(DID, 'did'),
        to: inTurn(bareDid, typed(DID, 'did'), wrapped(`${RECEIPT}#text`, 'value')),
      },
    },
  ],
])
