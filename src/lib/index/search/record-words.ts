import { isJsonObject } from '#lib/core/encoding/json.ts'
import {
  ACTIVITY,
  CERTIFIED_PROFILE,
  LOCATION,
  TAG_COLLECTIONS,
} from '#lib/network/lexicons/collections.ts'
import { topicsOf } from '#lib/network/lexicons/topics.ts'
import type { RecordValue } from '#lib/network/lexicons/validator.ts'
import { toDocument, type Document } from './document.ts'

export interface RecordWords {
  words: Document
  /** Of an account, a place or a tag. The records that it wrote, or that refer to it, are found by this. */
  name?: Document
  /** Those that a claim gives in words. Its projects are found by them. */
  topics?: Document
}

/** The fields behind each of the four weights, heaviest first. They have all that a list shows as a title. */
const WEIGHTED_FIELDS = [
  'title displayName name rightsName metric role identifier address amount currency',
  'shortDescription summary text',
  'description longDescription contributionDescription comment note notes',
  'workScope aliases contributors from to',
].map((names) => names.split(' '))
/** Where the words are in a description, a document, a work scope, a contributor or a payer. */
const WORD_HOLDERS = ['value', 'plaintext', 'scope', 'expression', 'identity']
/** Several times what the lexicons allow a name. */
const LONGEST_NAME = 2000

function textsIn(value: unknown, holdsWords = true): string[] {
  if (typeof value === 'string') return holdsWords && !/^did:\S+$/.test(value) ? [value] : []
  if (Array.isArray(value)) return value.flatMap((item) => textsIn(item, holdsWords))
  if (!isJsonObject(value)) return []
  return Object.entries(value).flatMap(([name, inner]) =>
    textsIn(inner, WORD_HOLDERS.includes(name)),
  )
}

export function toName(...values: unknown[]): Document | undefined {
  const text = textsIn(values).join(' ').slice(0, LONGEST_NAME)
  return text ? toDocument([text]) : undefined
}

export function recordWords(collection: string, record: RecordValue): RecordWords {
  const isNamed = [CERTIFIED_PROFILE, LOCATION, ...TAG_COLLECTIONS].includes(collection)
  return {
    words: toDocument(
      ...WEIGHTED_FIELDS.map((names) => names.flatMap((name) => textsIn(record[name]))),
    ),
    name: isNamed ? toName(record.displayName, record.name, record.aliases) : undefined,
    topics: collection === ACTIVITY ? toName(topicsOf(record).words) : undefined,
  }
}
