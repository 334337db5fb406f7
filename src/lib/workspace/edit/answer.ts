import { z } from 'zod'
import { SignetError } from '#lib/platform/errors.ts'
import { oneAtATime } from '#lib/platform/kv/one-at-a-time.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'
import {
  ACKNOWLEDGEMENT,
  BADGE_AWARD,
  BADGE_RESPONSE,
  COLLECTION,
} from '#lib/records/collections.ts'
import { readWritten, type StrongRef } from '#lib/records/save-edit.ts'
import { withSignatures } from '#lib/records/signatures.ts'
import { STRONG_REF_ID } from '#lib/records/walk.ts'
import { typeOfId } from '#lib/records/lexicons.ts'
import type { RepoWriter } from '#lib/records/writer.ts'
import { findAnswer, isNamedIn } from '../read/answers.ts'
import { createLoader, type FoundRecord } from '../read/loader.ts'
import { listIn, objectIn, refIn } from '../values.ts'
import { requireSeen, seenSchema } from './own-record.ts'
import type { WorkspaceParts } from './save-record.ts'

export const answerSchema = seenSchema.extend({ isYes: z.boolean() })

/** Accepts or rejects a badge, or being named. A later answer takes the earlier one's place. */
export async function answerRecord(
  parts: WorkspaceParts & { kv: KeyValueStore },
  writer: RepoWriter,
  { isYes, ...seen }: z.infer<typeof answerSchema>,
): Promise<StrongRef> {
  const { did } = writer
  const found = await requireSeen(parts, seen)
  if (!(await isNamedIn(createLoader(parts), found, did))) throw new SignetError('NotNamed')

  const ref = { uri: found.uri, cid: found.cid }
  const [collection, fields] =
    found.collection === BADGE_AWARD
      ? [BADGE_RESPONSE, { badgeAward: ref, response: isYes ? 'accepted' : 'rejected' }]
      : [ACKNOWLEDGEMENT, { ...acknowledged(found, did), acknowledged: isYes }]

  return oneAtATime(parts, `answers:${did}`, async () => {
    parts.reader.forget(did)
    const earlier = (await findAnswer(createLoader(parts), did, found))?.source
    const record = { ...fields, createdAt: new Date().toISOString() }
    // One under the collection's old name cannot be rewritten, and the newer answer outranks it.
    if (earlier?.stored.collection !== collection) {
      return readWritten(await writer.createRecord({ collection, record }))
    }
    const kept = { ...withSignatures(earlier.record, []), ...record }
    return readWritten(
      await writer.putRecord({
        collection,
        rkey: earlier.rkey,
        record: kept,
        swapRecord: earlier.cid,
      }),
    )
  })
}

/** For a place in a collection, the lexicon makes one's own record the subject, and the collection its context. */
function acknowledged({ uri, cid, collection, record }: FoundRecord, did: string) {
  const items =
    collection === COLLECTION
      ? listIn(record.items).map((item) => refIn(objectIn(item).itemIdentifier))
      : []
  const own = items.find((item) => item?.cid && item.uri.startsWith(`at://${did}/`))
  return own
    ? { subject: own, context: { $type: typeOfId(STRONG_REF_ID), uri, cid } }
    : { subject: { uri, cid } }
}
