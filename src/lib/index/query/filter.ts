import { sql } from 'kysely'
import { ORGANIZATION, RENAMED_COLLECTIONS } from '#lib/network/lexicons/collections.ts'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import { storable } from '../text.ts'
import { keyOf, OWN_FIELDS, recordField, type IndexField, type Sql } from './fields.ts'

export const OPERATORS = [
  'eq',
  'neq',
  'gt',
  'gte',
  'lt',
  'lte',
  'in',
  'contains',
  'startsWith',
  'isNull',
] as const

type Scalar = string | number | boolean

export interface Comparison {
  field: IndexField
  operator: (typeof OPERATORS)[number]
  value: Scalar | Scalar[]
}

export type Condition = { all: Condition[] } | { any: Condition[] } | Comparison

/** An empty list, like a missing one, holds nothing back. */
export interface RecordFilter {
  collections?: string[]
  /** Only those that are stored under this older name of their collection. */
  storedAs?: string
  authors?: string[]
  /** `page.ts` applies it, since it has to ask the database first. */
  search?: string
  /** A signed-out visitor finds nothing by a name that is hidden from them. */
  isSignedIn?: boolean
  where?: Condition
  /** Whose labels count. With none, no label does. */
  labelers: string[]
  labels?: string[]
  /** On the record or on its author's account. */
  excludeLabels?: string[]
  authorLabels?: string[]
  excludeAuthorLabels?: string[]
  /** Leaves out the records of unlisted groups, but for the one whose page the list is on. */
  excludeUnlisted?: { except?: string }
  /** For a list on the page of one account or record. */
  includeGuests?: boolean
}

export const TAKEDOWN = '!takedown'

/** That a record names this DID or AT-URI. */
export const naming = (target: string): Condition => ({
  field: OWN_FIELDS.references,
  operator: 'eq',
  value: target,
})

const TYPE = recordField('type', { type: 'string' })
/** Collections are also lists of favourites and the like, which say so. */
export const IS_PROJECT: Condition = {
  any: [
    { field: TYPE, operator: 'isNull', value: true },
    { field: TYPE, operator: 'startsWith', value: 'project' },
  ],
}

const STORED_COLLECTION = sql`split_part(r.uri, '/', 4)`

const SIGNS = { gt: '>', gte: '>=', lt: '<', lte: '<=' }

/**
 * LIKE can take the text's length times the pattern's. A literal regular expression takes one pass,
 * but is slower to start, and cannot be of any length.
 */
const LONGEST_LIKE = 32
const LONGEST_REGEX = 500

const parameter = (value: Scalar) => storable(String(value))
const textList = (values: Scalar[]) => sql`${values.map(parameter)}::text[]`

/** With one value, an index can also give the order. */
const isOneOf = (value: Sql, [first, ...rest]: string[]) =>
  first !== undefined && rest.length === 0
    ? sql`${value} = ${parameter(first)}`
    : sql`${value} = any(${textList([first ?? '', ...rest])})`

export const escapeLike = (text: string) => text.replace(/[\\%_]/g, '\\$&')

/**
 * `offset 0` has it looked up for each row. As a join, the planner may expect no row to survive
 * it, and then sorts a whole collection for one page.
 */
const lacks = (rows: Sql) => sql`not exists (${rows} offset 0)`

/** Whether the account is neither deactivated nor taken down by its host. */
export const isHosted = (did: Sql) =>
  lacks(
    sql`select from index_accounts hidden where hidden.did = ${did} and hidden.status <> 'active'`,
  )

/** Likewise, and no guest: an account that a page has merely shown is in no listing. */
export const isActive = (did: Sql) =>
  lacks(sql`
    select from index_accounts hidden
    where hidden.did = ${did} and (hidden.status <> 'active' or hidden.is_guest)`)

/** Whether the account is anything but a group that has asked to be unlisted. */
export const isListed = (did: Sql) =>
  lacks(sql`
    select from index_records own
    where own.uri = 'at://' || ${did} || ${`/${ORGANIZATION}/self`} and own.record ->> 'visibility' = 'unlisted'`)

/** Whether `person` has neither muted nor blocked the account. */
export const isHeardBy = (person: string, did: Sql) =>
  sql.join(
    ['mutes', 'blocks'].map((table) =>
      lacks(
        sql`select from ${sql.table(table)} own where own.did = ${person} and own.subject = ${did}`,
      ),
    ),
    sql` and `,
  )

export const isInForce = (labelers: string[]) => sql`
  label.src = any(${textList(labelers)}) and not label.neg and (label.exp is null or label.exp > now())`

/** A label that names a version is on that version alone. */
function labelsOn(labelers: string[], values: string[], subject: Sql, cid?: Sql): Sql {
  if (labelers.length === 0) return sql`select where false`
  return sql`
    select from index_labels label
    where label.uri = ${subject} and label.val = any(${textList(values)}) and ${isInForce(labelers)}
      ${cid ? sql`and (label.cid is null or label.cid = ${cid})` : sql``}`
}

export const isNotTakenDown = (labelers: string[], subject: Sql, cid?: Sql) =>
  lacks(labelsOn(labelers, [TAKEDOWN], subject, cid))

/** Wraps the operand of each test that can be slow, so that a statement can be stopped between two. */
type Watch = (operand: Sql, steps?: Sql) => Sql

const given = (values: string[] | undefined, toSql: (values: string[]) => Sql) =>
  values?.length ? [toSql(values)] : []

/** The condition on `index_records r`. Whatever a caller wrote goes into it as a parameter. */
export const filterSql = (filter: RecordFilter, watch?: Watch): Sql =>
  sql`${wantedSql(filter, watch)} and ${shownSql(filter)}`

/**
 * Hides the collection from the planner, for rows that a word or a link already picks out. It guesses
 * that there are thousands, and would go through the collection's whole index to thin them out.
 */
export const unindexed = (collection: Sql) => sql`${collection} || ''`

const onRecord = (labelers: string[], values: string[]) =>
  labelsOn(labelers, values, sql`r.uri`, sql`r.cid`)
const onAuthor = (labelers: string[], values: string[]) => labelsOn(labelers, values, sql`r.did`)

/** The part of `filterSql` that picks records. `isPicked` says that a further condition has an index of its own. */
export function wantedSql(filter: RecordFilter, watch?: Watch, isPicked = false): Sql {
  const { collections, storedAs, authors, where, labelers } = filter
  const collection = isPicked ? unindexed(sql`r.collection`) : sql`r.collection`
  return sql.join(
    [
      sql`r.record is not null`,
      ...given(collections, (names) => isOneOf(collection, names)),
      ...given(authors, (dids) => isOneOf(sql`r.did`, dids)),
      ...(storedAs ? [isOneOf(STORED_COLLECTION, [storedAs])] : []),
      ...(where ? [conditionSql(where, watch)] : []),
      ...given(filter.labels, (values) => sql`exists (${onRecord(labelers, values)})`),
      ...given(filter.authorLabels, (values) => sql`exists (${onAuthor(labelers, values)})`),
    ],
    sql` and `,
  )
}

/** The part of `filterSql` that hides some of those, with lookups for each row. It reads only `r.uri`, `r.did` and `r.cid`. */
export function shownSql(filter: RecordFilter): Sql {
  const { labelers, excludeUnlisted } = filter
  return sql.join(
    [
      (filter.includeGuests ? isHosted : isActive)(sql`r.did`),
      ...given(
        filter.excludeLabels,
        (values) =>
          sql`${lacks(onRecord(labelers, values))} and ${lacks(onAuthor(labelers, values))}`,
      ),
      ...given(filter.excludeAuthorLabels, (values) => lacks(onAuthor(labelers, values))),
      ...(excludeUnlisted
        ? [sql`(r.did = ${parameter(excludeUnlisted.except ?? '')} or ${isListed(sql`r.did`)})`]
        : []),
    ],
    sql` and `,
  )
}

export function conditionSql(condition: Condition, watch: Watch = (operand) => operand): Sql {
  if ('field' in condition) return sql`(${comparisonSql(condition, watch)})`
  const [parts, word, whenEmpty] =
    'all' in condition
      ? [condition.all, sql` and `, sql`true`]
      : [condition.any, sql` or `, sql`false`]
  const each = parts.map((part) => conditionSql(part, watch))
  return parts.length > 0 ? sql`(${sql.join(each, word)})` : whenEmpty
}

/** The one form in which the index keeps an address or an AT-URI. */
function asLinked(target: Scalar): string {
  const text = String(target)
  return text.startsWith('0x') ? text.toLowerCase() : currentUri(text)
}

function comparisonSql({ field, operator, value: wanted }: Comparison, watch: Watch): Sql {
  const { value, kind } = field
  const values = [wanted].flat()
  const type = sql.raw(field.cast)
  const one = sql`${parameter(values[0] ?? '')}::text::${type}`
  if (kind === 'set') return sql`${value} && ${watch(textList(values.map(asLinked)))}`

  const isOlderName = (name: Scalar) => RENAMED_COLLECTIONS.has(String(name))
  if (
    field === OWN_FIELDS.collection &&
    ['eq', 'in'].includes(operator) &&
    values.some(isOlderName)
  ) {
    return sql`array[${value}, ${STORED_COLLECTION}] && ${textList(values)}`
  }

  switch (operator) {
    case 'isNull':
      return wanted ? sql`${value} is null` : sql`${value} is not null`
    case 'neq':
      return sql`${value} is distinct from ${one}`
    case 'eq':
      // The first half is what an index on the field holds.
      return field.isLong
        ? sql`${keyOf(field)} = ${keyOf(field, one)} and ${value} = ${one}`
        : sql`${value} = ${one}`
    case 'in': {
      const list = sql`${textList(values)}::${type}[]`
      const keys = sql`array(select ${keyOf(field, sql`item`)} from unnest(${list}) item)`
      return field.isLong
        ? sql`${keyOf(field)} = any(${keys}) and ${value} = any(${list})`
        : sql`${value} = any(${list})`
    }
    case 'contains':
    case 'startsWith': {
      const text = parameter(values[0] ?? '')
      const pattern = `${operator === 'contains' ? '%' : ''}${escapeLike(text)}%`
      const isLike = (steps?: Sql) =>
        sql`${value} collate "default" ilike ${watch(sql`${pattern}::text`, steps)}`
      if (operator === 'startsWith' || text.length <= LONGEST_LIKE) return isLike()
      const start = Array.from(text).slice(0, LONGEST_REGEX).join('')
      const hasStart = sql`lower(${value} collate "default") ~ ('***=' || lower(${watch(sql`${start}::text`)}))`
      if (start === text) return hasStart
      const steps = sql`length(${value})::bigint * ${sql.lit(text.length)}`
      return sql`case when ${hasStart} then ${isLike(steps)} else false end`
    }
    default:
      return sql`${value} ${sql.raw(SIGNS[operator])} ${one}`
  }
}

/** Whether few rows are likely to pass, though the planner cannot tell from its statistics. */
export function isNarrow({ search, where }: RecordFilter): boolean {
  const hasSet = (condition: Condition): boolean =>
    'field' in condition
      ? condition.field.kind === 'set'
      : 'all' in condition && condition.all.some(hasSet)
  return !!search || (!!where && hasSet(where))
}
