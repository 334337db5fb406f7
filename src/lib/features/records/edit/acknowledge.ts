import { z } from 'zod'
import { STRONG_REF } from '#lib/core/attestation/remote.ts'
import {
  ACKNOWLEDGEMENT,
  BADGE_AWARD,
  BADGE_RESPONSE,
  COLLECTION,
} from '#lib/network/lexicons/collections.ts'
import { readWritten, type StrongRef } from '#lib/network/repo/save-edit.ts'
import { withSignatures } from '#lib/network/repo/signatures.ts'
import type { RepoWriter } from '#lib/network/repo/writer.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { oneAtATime } from '#lib/platform/kv/one-at-a-time.ts'
import type { RecordDependencies } from '../dependencies.ts'
import {
  isNamedIn,
  isRefTo,
  listAcknowledgements,
  partsOf,
  type Acknowledgement,
} from '../read/acknowledgements.ts'
import { createSourceLoader } from '../read/loader.ts'
import { requireSeen, seenSchema } from './own-record.ts'

export const acknowledgeSchema = seenSchema.extend({ isYes: z.boolean() })

type Question = Pick<Acknowledgement, 'subject' | 'context'>

/** With more of one's own items than this, one answer is given for the whole collection. */
const MAX_ITEMS = 20

/** Accepts or rejects a badge, or being named. It takes the place of an earlier answer to the same question. */
export async function acknowledge(
  deps: RecordDependencies,
  writer: RepoWriter,
  { isYes, ...seen }: z.infer<typeof acknowledgeSchema>,
): Promise<{ answers: StrongRef[] }> {
  const { did } = writer
  const found = await requireSeen(deps, seen)
  const loader = createSourceLoader(deps)
  if (!(await isNamedIn(loader, found, did))) throw new SignetError('NotNamed')

  const whole = { uri: found.uri, cid: found.cid }
  const isBadge = found.collection === BADGE_AWARD
  const collection = isBadge ? BADGE_RESPONSE : ACKNOWLEDGEMENT
  // For a place in a collection, the lexicon makes one's own record the subject, and the collection its context.
  const items = found.collection === COLLECTION ? await partsOf(loader, found, did) : []
  const isByItem = items.length > 0 && items.length <= MAX_ITEMS && items.every(({ cid }) => cid)
  const questions: Question[] = isByItem
    ? items.map((subject) => ({ subject, context: whole }))
    : [{ subject: whole }]

  async function write({ subject, context }: Question, earlier: Acknowledgement[]) {
    const fields = isBadge
      ? { badgeAward: subject, response: isYes ? 'accepted' : 'rejected' }
      : {
          subject,
          ...(context && { context: { $type: STRONG_REF, ...context } }),
          acknowledged: isYes,
        }
    const record = { ...fields, createdAt: new Date().toISOString() }
    const same = earlier.find(
      (one) =>
        isRefTo(one.subject, subject.uri) &&
        (context ? isRefTo(one.context, context.uri) : !one.context),
    )
    // One under the collection's old name cannot be rewritten, and the newer answer outranks it.
    if (same?.source.stored.collection !== collection) {
      return writer.createRecord({ collection, record })
    }
    const { rkey, cid: swapRecord, record: before } = same.source
    // A comment was on the answer that it came with.
    const kept = {
      ...withSignatures(before, []),
      ...(same.isYes !== isYes && { comment: undefined }),
    }
    return writer.putRecord({ collection, rkey, swapRecord, record: { ...kept, ...record } })
  }

  return oneAtATime(deps, `answers:${did}`, async () => {
    deps.reader.forget(did)
    const earlier = await listAcknowledgements(loader, did, found.collection)
    const answers: StrongRef[] = []
    for (const question of questions) answers.push(readWritten(await write(question, earlier)))
    return { answers }
  })
}
