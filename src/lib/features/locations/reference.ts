import { isJsonObject, type JsonObject } from '#lib/core/encoding/json.ts'
import type { FieldIssue } from '#lib/platform/errors.ts'
import { SMALL_FILE_BYTES, type Downloads } from './downloads.ts'
import type { LocationFormat } from './geo/read-shape.ts'
import { loadShape, type ShapeOutcome } from './load-shape.ts'
import type { PageBudget } from './page-budget.ts'
import { codeOf, problemOf, type Problem } from './problem.ts'
import type { Lookup, ReferenceCache, ReferenceUrls, StoredCopy } from './reference-cache.ts'

export const OFF_PROTOCOL = 'org.json-structure.record'

/** What the places and references of one page share. */
export interface PageDependencies {
  cache: ReferenceCache
  downloads: Downloads
  budget: PageBudget
}

/** A record that fitted its schema when it was fetched. */
export interface ReferenceCopy {
  /** Its JSON, laid out for reading. */
  text: string
  fetchedAt: string
  location: ShapeOutcome
}

export type LoadedReference = {
  /** Safe to link to. Absent when the reference does not hold two web addresses. */
  urls?: ReferenceUrls
} & (
  | { status: 'valid'; copy: ReferenceCopy }
  | (Problem & { issues: FieldIssue[]; /** The last good one. */ copy?: ReferenceCopy })
)

const FRESH_MS = 60_000
/** Indenting can make deeply nested JSON a hundred times as long, so a longer record is shown as it came. */
const MAX_INDENTED = 16 * 1024

export function isOffProtocol(
  value: unknown,
): value is JsonObject & { $type: typeof OFF_PROTOCOL } {
  return isJsonObject(value) && value.$type === OFF_PROTOCOL
}

/**
 * Fetches and checks an off-protocol record. No fault of the reference or its source throws.
 * `format` is that of the location record that holds the reference, if one does.
 */
export async function loadReference(
  page: PageDependencies,
  reference: JsonObject,
  format?: LocationFormat,
): Promise<LoadedReference> {
  const [schema, record] = [reference.schema, reference.record].map(toWebUrl)
  if (!schema || !record) return { ...problemOf('invalidReference'), issues: [] }
  const urls = { schema: schema.href, record: record.href }

  let lookup = await page.cache.read(urls)
  // A failure is remembered too, or a slow source would hold up every view of the page.
  if (!lookup || Date.now() - lookup.at >= FRESH_MS) {
    lookup = { copy: lookup?.copy, ...(await lookUp(page, schema, record)) }
    // That this page ran out of time says nothing of the record, which other pages may name too.
    if (lookup.code !== 'notChecked') await page.cache.write(urls, lookup)
  }

  const { code, issues = [] } = lookup
  const copy = lookup.copy && (await showCopy(page.budget, lookup.copy, format))
  if (copy && !code) return { urls, status: 'valid', copy }
  return { urls, ...problemOf(code ?? 'notChecked'), issues, copy }
}

function toWebUrl(value: unknown): URL | undefined {
  const url = typeof value === 'string' ? URL.parse(value) : null
  return url && /^https?:$/.test(url.protocol) ? url : undefined
}

async function lookUp(
  { downloads, budget }: PageDependencies,
  schemaUrl: URL,
  recordUrl: URL,
): Promise<Lookup> {
  try {
    const [schema, text] = await Promise.all([
      downloads.file(schemaUrl, SMALL_FILE_BYTES),
      downloads.file(recordUrl, SMALL_FILE_BYTES),
    ])
    const outcome = await budget.run({ kind: 'check', text, schema, fragment: schemaUrl.hash })
    const at = Date.now()
    if ('code' in outcome) return { at, code: outcome.code }
    if (outcome.result.length > 0) return { at, code: 'recordMismatch', issues: outcome.result }
    return { at, copy: { json: text, fetchedAt: new Date(at).toISOString() } }
  } catch (error) {
    return { at: Date.now(), code: codeOf(error) }
  }
}

/** Gives nothing when the page has no room left for the copy. */
async function showCopy(
  budget: PageBudget,
  { json, fetchedAt }: StoredCopy,
  format: LocationFormat | undefined,
): Promise<ReferenceCopy | undefined> {
  const text = json.length > MAX_INDENTED ? json : JSON.stringify(JSON.parse(json), null, 2)
  if (!budget.admit(text.length)) return undefined
  const location = await loadShape(budget, { kind: 'findShape', text: json, format })
  return { text, fetchedAt, location }
}
