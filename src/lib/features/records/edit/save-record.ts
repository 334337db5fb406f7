import { isDeepStrictEqual } from 'node:util'
import { z } from 'zod'
import { recordCid } from '#lib/core/encoding/dag-cbor.ts'
import { isJsonObject } from '#lib/core/encoding/json.ts'
import { textIn } from '#lib/core/encoding/values.ts'
import { WRITABLE_COLLECTIONS } from '#lib/network/lexicons/collections.ts'
import type { RecordValue } from '#lib/network/lexicons/validator.ts'
import { nodesIn, STRONG_REF_ID } from '#lib/network/lexicons/walk.ts'
import { contentKey } from '#lib/network/repo/content-key.ts'
import type { StrongRef } from '#lib/network/repo/save-edit.ts'
import { withoutStale } from '#lib/network/repo/signatures.ts'
import { rkeySchema } from '#lib/network/repo/write-inputs.ts'
import type { RepoWriter } from '#lib/network/repo/writer.ts'
import { SignetError, type FieldIssue } from '#lib/platform/errors.ts'
import type { RecordDependencies } from '../dependencies.ts'
import { createSourceLoader, type RecordLoader } from '../read/loader.ts'
import { completeRecord, createHandleLookup, textsIn } from './complete.ts'
import { checkRules } from './rules.ts'
import { asFound, writeTogether, type Written } from './write-together.ts'

/** In place of a reference, `{$new: record}` makes that record too, and refers to it. */
export const recordEditSchema = z.object({
  collection: z.string(),
  /** Chosen by the editor before the first save, so that a second try makes no second record. */
  rkey: rkeySchema,
  /** The CID of the version that was edited, or null for a new record. */
  swap: z.string().nullable(),
  record: z.record(z.string(), z.unknown()),
})

export type RecordEdit = z.infer<typeof recordEditSchema>

const MAX_RELATED = 100

export async function saveRecord(
  deps: RecordDependencies,
  writer: RepoWriter,
  { collection, rkey, swap, record: given }: RecordEdit,
): Promise<StrongRef> {
  if (!WRITABLE_COLLECTIONS.includes(collection)) {
    throw new SignetError('CollectionNotAllowed', { collection })
  }
  const { did } = writer
  const stored = await deps.reader.getRecord({ did, collection, rkey }, { fresh: true })
  const typing = {
    untouched: textsIn(stored?.value ?? {}),
    didOf: createHandleLookup(deps.directory),
  }
  const related: Written[] = []
  const issues: FieldIssue[] = []
  const loader = seeingNew(createSourceLoader(deps), related)

  async function prepare(
    record: RecordValue & { $type: string },
    key: string,
    at: string,
  ): Promise<Written | undefined> {
    const before = issues.length
    const unmade: string[] = []
    for (const { id, value, at: inner } of nodesIn(record.$type, record)) {
      if (id !== STRONG_REF_ID || !('$new' in value)) continue
      const made = await prepareRelated(value.$new, `${at}${inner}$new.`)
      delete value.$new
      if (made) Object.assign(value, { uri: made.uri, cid: made.cid })
      else unmade.push(inner)
    }

    const uri = `at://${did}/${record.$type}/${key}`
    const found = [
      ...(await completeRecord(record, typing)),
      ...(await checkRules(record, { loader, uri })),
      ...deps.validator.checkAll(record.$type, record, key),
    ]
    const own = found.filter(
      ({ path }, index) =>
        found.findIndex((other) => other.path === path) === index &&
        !unmade.some((inner) => path.startsWith(inner)),
    )
    issues.push(...own.map((issue) => ({ ...issue, path: at + issue.path })))
    return issues.length > before
      ? undefined
      : { uri, cid: recordCid(record), collection: record.$type, rkey: key, record }
  }

  async function prepareRelated(value: unknown, at: string) {
    const type = isJsonObject(value) ? (textIn(value.$type) ?? '') : ''
    if (
      !isJsonObject(value) ||
      !WRITABLE_COLLECTIONS.includes(type) ||
      related.length === MAX_RELATED
    ) {
      issues.push({ path: at.slice(0, -'.$new.'.length), problem: 'wrongType' })
      return undefined
    }
    // The same on every try of one save, so that a second try makes no second record.
    const key = contentKey(JSON.stringify([rkey, swap, at, value]), value.createdAt)
    const made = await prepare({ ...value, $type: type }, key, at)
    if (made) related.push(made)
    return made
  }

  const prepared = await prepare({ ...structuredClone(given), $type: collection }, rkey, '')
  if (!prepared) throw new SignetError('InvalidRecord', { collection }, { issues })
  const record = withoutStale(stored?.value ?? {}, prepared.record)
  // Also how a save succeeds on its second try when only the answer to the first was lost.
  if (stored && isDeepStrictEqual(record, stored.value)) {
    return { uri: prepared.uri, cid: stored.cid }
  }

  const main = { ...prepared, record, cid: recordCid(record) }
  await writeTogether(deps.reader, writer, { main, swap, related })
  return { uri: main.uri, cid: main.cid }
}

/** Rules that follow a reference also see the records that are about to be made. */
function seeingNew(loader: RecordLoader, related: Written[]): RecordLoader {
  return {
    ...loader,
    async follow(ref) {
      const made = related.find(({ uri }) => uri === ref.uri)
      return made ? { status: 'current', found: asFound(made) } : loader.follow(ref)
    },
  }
}
