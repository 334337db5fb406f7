import { TID } from '@atproto/common-web'
import { isValidTid } from '@atproto/syntax'
import { recordCid } from '#lib/core/encoding/dag-cbor.ts'
import { refIn } from '#lib/core/encoding/values.ts'
import { nodesIn, STRONG_REF_ID } from '#lib/network/lexicons/walk.ts'
import type { StrongRef } from '#lib/network/repo/save-edit.ts'
import { withoutStale } from '#lib/network/repo/signatures.ts'
import type { RepoWriter } from '#lib/network/repo/writer.ts'
import { SignetError, type FieldIssue } from '#lib/platform/errors.ts'
import type { RecordDependencies } from '../dependencies.ts'
import { createSourceLoader } from '../read/loader.ts'
import { requireOwn, type Seen } from './own-record.ts'
import { writeTogether } from './write-together.ts'

/** Rewrites a record in today's shape. Under a collection's old name, it moves to the new one. */
export async function upgradeRecord(
  deps: RecordDependencies,
  writer: RepoWriter,
  seen: Seen,
): Promise<StrongRef> {
  const found = await requireOwn(deps, writer, seen)
  const { collection, stored } = found
  if (!found.isOlder) return { uri: found.uri, cid: found.cid }

  const upgraded = structuredClone(found.record)
  const loader = createSourceLoader(deps)
  const pinning = nodesIn(collection, upgraded).map(
    async ({ id, at, value }): Promise<FieldIssue[]> => {
      const ref = id === STRONG_REF_ID ? refIn(value) : undefined
      if (!ref || ref.cid) return []
      value.cid = (await loader.follow(ref)).found?.cid
      return value.cid ? [] : [{ path: at.slice(0, -1), problem: 'unreachableReference' }]
    },
  )
  const issues = (await Promise.all(pinning)).flat()
  if (issues.length > 0) throw new SignetError('InvalidRecord', { collection }, { issues })

  const record = withoutStale(stored.value, upgraded)
  const isMoved = stored.collection !== collection
  const rkey = isMoved && !isValidTid(found.rkey) ? TID.nextStr() : found.rkey
  const main = {
    uri: `at://${writer.did}/${collection}/${rkey}`,
    cid: recordCid(record),
    collection,
    rkey,
    record,
  }
  const removed = isMoved
    ? { collection: stored.collection, rkey: found.rkey, cid: found.cid }
    : undefined
  await writeTogether(deps.reader, writer, { main, swap: isMoved ? null : found.cid, removed })
  return { uri: main.uri, cid: main.cid }
}
