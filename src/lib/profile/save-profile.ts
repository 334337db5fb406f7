import { isDeepStrictEqual } from 'node:util'
import { z } from 'zod'
import { asWebUrl } from '#lib/identity/web-url.ts'
import { hasCode, SignetError, type FieldIssue } from '#lib/platform/errors.ts'
import { parseAnswer } from '#lib/platform/outbound/xrpc.ts'
import { CERTIFIED_PROFILE } from '#lib/records/collections.ts'
import type { RecordValue } from '#lib/records/validator.ts'
import type { RepoWriter } from '#lib/records/writer.ts'
import { PICTURE_FIELDS, PICTURES, TEXT_FIELDS } from './fields.ts'
import { loadProfile, type Profile, type ProfileParts } from './load-profile.ts'

const text = z.string().optional()
const blob = z.record(z.string(), z.unknown()).nullish()

export const profileUpdateSchema = z.object({
  /** The CID of the record that was edited, or null when there was none. */
  swap: z.string().nullable(),
  /** Only what changes. An empty text or a null picture removes the field. */
  changes: z.strictObject({
    displayName: text,
    pronouns: text,
    description: text,
    website: text,
    avatar: blob,
    banner: blob,
  }),
})

export type ProfileUpdate = z.infer<typeof profileUpdateSchema>

const writtenSchema = z.object({ uri: z.string(), cid: z.string() })

/** Applies the changes to the stored record, keeping every field that they do not name. */
export async function saveProfile(
  parts: ProfileParts,
  writer: RepoWriter,
  { swap, changes }: ProfileUpdate,
) {
  const current = await loadProfile(parts, writer.did, { fresh: true })
  const record = applyChanges(current, changes)
  // Also how a save succeeds on its second try when only the answer to the first was lost.
  if (current.cid && isDeepStrictEqual(record, current.record)) {
    return { uri: `at://${writer.did}/${CERTIFIED_PROFILE}/self`, cid: current.cid }
  }
  if (current.cid !== swap) throw new SignetError('EditConflict')

  const issues = parts.validator.check(CERTIFIED_PROFILE, record)
  if (changes.website?.trim() && !isWebsite(record.website)) {
    const website: FieldIssue = { path: 'website', problem: 'webAddress' }
    throw invalid([...issues.filter(({ path }) => path !== 'website'), website])
  }
  if (issues.length > 0) throw invalid(issues)

  try {
    const write = { collection: CERTIFIED_PROFILE, rkey: 'self', record, swapRecord: swap }
    return parseAnswer(writtenSchema, await writer.putRecord(write))
  } catch (cause) {
    throw hasCode(cause, 'InvalidSwap') ? new SignetError('EditConflict', {}, { cause }) : cause
  }
}

function applyChanges(current: Profile, changes: ProfileUpdate['changes']): RecordValue {
  const record: RecordValue = { ...current.record, $type: CERTIFIED_PROFILE }
  if (current.cid === null || current.invalidFields.includes('createdAt')) {
    record.createdAt = new Date().toISOString()
  }
  for (const name of TEXT_FIELDS) {
    const typed = changes[name]?.replace(/\r\n?/g, '\n').toWellFormed().trim()
    if (typed !== undefined) {
      record[name] = (name === 'website' ? withScheme(typed) : typed) || undefined
    }
  }
  for (const name of PICTURE_FIELDS) {
    const image = changes[name]
    if (image !== undefined) {
      record[name] = image ? { $type: PICTURES[name].type, image } : undefined
    }
  }
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined))
}

/** People type `example.org`. What looks like a scheme but is `host:port` gets one too. */
function withScheme(typed: string): string {
  if (/^https?:\/\//i.test(typed)) {
    return typed.replace(/^https?/i, (scheme) => scheme.toLowerCase())
  }
  return !typed || /^[a-z][a-z0-9+.-]*:(?!\d)/i.test(typed) ? typed : `https://${typed}`
}

function isWebsite(value: unknown): boolean {
  const url =
    typeof value === 'string' && /^https?:\/\/[^\s/]\S*$/.test(value) ? asWebUrl(value) : undefined
  // With a user name, it is an email address that was typed into the wrong box.
  return !!url && url.hostname.includes('.') && !url.username
}

function invalid(issues: FieldIssue[]): SignetError {
  return new SignetError('InvalidRecord', { collection: CERTIFIED_PROFILE }, { issues })
}
