import { jsonToLex } from '@atproto/lex-json'
import {
  IssueCustom,
  IssueInvalidFormat,
  IssueInvalidType,
  IssueRequiredKey,
  IssueTooBig,
  IssueTooSmall,
  ObjectSchema,
  OptionalSchema,
  RecordSchema,
  TypedObjectSchema,
  type Issue,
  type Schema,
} from '@atproto/lex-schema'
import { SignetError, type FieldIssue } from '#lib/platform/errors.ts'
import { LEXICONS } from './lexicons.ts'
import { buildSchemas } from './schemas.ts'
import { nodesIn } from './walk.ts'

export type RecordValue = Record<string, unknown>

const TOO_BIG = {
  grapheme: 'tooLong',
  array: 'tooMany',
  string: 'tooManyBytes',
  bytes: 'tooManyBytes',
  blob: 'tooManyBytes',
} as const

/**
 * Checks records against their lexicons, which a PDS does not do for these collections. The
 * lexicon package's own validator is not used: it stops at the first error, and does not look at
 * a blob's type or size.
 */
export interface RecordValidator {
  /** What is wrong with the record: at most one issue for each of its top-level fields. */
  check(collection: string, record: RecordValue, rkey?: string): FieldIssue[]
  /** Likewise, with an issue for each field at every depth, to show beside it in a form. */
  checkAll(collection: string, record: RecordValue, rkey?: string): FieldIssue[]
  /** The one key that the lexicon allows, such as `self`, if it allows only one. */
  fixedKey(collection: string): string | undefined
}

export async function createRecordValidator(lexicons = LEXICONS): Promise<RecordValidator> {
  const built = await buildSchemas(lexicons)

  const check: RecordValidator['check'] = (collection, record, rkey) => {
    const type = built.get(`${collection}#main`)
    if (!(type instanceof RecordSchema) || !(type.schema instanceof ObjectSchema)) {
      throw new SignetError('CollectionNotAllowed', { collection })
    }
    const issues = checkFields(type.schema.shape as Shape, record)
    if (record.$type !== collection) issues.push(other('$type', `Expected "${collection}"`))
    if (rkey !== undefined) issues.push(...checkField('rkey', rkey, type.keySchema))
    return issues
  }

  return {
    fixedKey(collection) {
      const type = built.get(`${collection}#main`)
      return type instanceof RecordSchema ? /^literal:(.+)/.exec(String(type.key))?.[1] : undefined
    },

    check,

    checkAll(collection, record, rkey) {
      const outer = check(collection, record, rkey)
      // The library stops at a field's first flaw, so each object inside is checked by itself.
      const inner = (outer.length > 0 ? nodesIn(collection, record).slice(1) : []).flatMap(
        ({ at, id, value }) => {
          const type = built.get(id)
          const issues =
            type instanceof TypedObjectSchema && type.schema instanceof ObjectSchema
              ? checkFields(type.schema.shape as Shape, value)
              : []
          return issues.map((issue) => ({ ...issue, path: at + issue.path }))
        },
      )
      return [...new Map([...outer, ...inner].map((issue) => [issue.path, issue])).values()]
    },
  }
}

type Shape = Record<string, Schema>

function checkFields(shape: Shape, object: RecordValue): FieldIssue[] {
  const fields = new Map(Object.entries(shape))
  const names = new Set([...fields.keys(), ...Object.keys(object)])
  return [...names].flatMap((name) => checkField(name, object[name], fields.get(name)))
}

/** A field that the lexicon does not know must still fit the data model: no floats, sound links. */
function checkField(name: string, json: unknown, schema: Schema | undefined): FieldIssue[] {
  let value: unknown
  try {
    value = json === undefined ? undefined : jsonToLex(json, { strict: true })
  } catch (error) {
    if (!(error instanceof Error)) throw error
    return [other(name, error.message)]
  }
  if (!schema || (value === undefined && schema instanceof OptionalSchema)) return []
  const result = withoutStackTraces(() => schema.safeParse(value, { path: [name] }))
  if (result.success) return []
  if (value === undefined) return [{ path: name, problem: 'required' }]
  return result.reason.issues.slice(0, 1).map(toFieldIssue)
}

/** The library makes an error for each optional field that is absent, and their traces cost more than all its checks. */
function withoutStackTraces<T>(work: () => T): T {
  const { stackTraceLimit } = Error
  Error.stackTraceLimit = 0
  try {
    return work()
  } finally {
    Error.stackTraceLimit = stackTraceLimit
  }
}

function toFieldIssue(issue: Issue): FieldIssue {
  const path = issue.path.join('.')
  if (issue instanceof IssueRequiredKey) {
    return { path: `${path}.${String(issue.key)}`, problem: 'required' }
  }
  if (issue instanceof IssueTooBig && issue.type !== 'integer') {
    return {
      path,
      problem: TOO_BIG[issue.type],
      values: { limit: issue.maximum, actual: issue.actual },
    }
  }
  if (issue instanceof IssueTooBig) {
    return { path, problem: 'atMost', values: { limit: issue.maximum } }
  }
  if (issue instanceof IssueTooSmall) {
    return { path, problem: 'atLeast', values: { limit: issue.minimum, unit: issue.type } }
  }
  if (issue instanceof IssueCustom) {
    return { path, problem: 'format', values: { format: issue.message } }
  }
  if (issue instanceof IssueInvalidFormat) {
    return {
      path,
      problem: 'format',
      values: { format: issue.format.replace(/\W/g, '').toLowerCase() },
    }
  }
  if (issue instanceof IssueInvalidType && (issue.input ?? undefined) === undefined) {
    return { path, problem: 'required' }
  }
  if (issue instanceof IssueInvalidType && issue.expected.includes('integer')) {
    return { path, problem: 'wholeNumber' }
  }
  return other(path, issue.message)
}

function other(path: string, detail: string): FieldIssue {
  return { path, problem: 'other', values: { detail: `${detail.slice(0, 200)}.` } }
}
