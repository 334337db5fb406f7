import type { AtprotoDid } from '@atproto/did'
import { z } from 'zod'
import { rkeyOf } from '#lib/core/encoding/record-uri.ts'
import { objectIn } from '#lib/core/encoding/values.ts'
import { latestRev, type HostDependencies } from '#lib/network/repo/host.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { withOwnCid, type RecordEvent } from './events.ts'
import { applyChanges, mayBeProof, writingIndex } from './store/apply.ts'
import { requestBackfill } from './store/backfills.ts'
import { toIndexRow, type IndexRow, type RowDependencies } from './to-row.ts'

type Dependencies = RowDependencies & HostDependencies & { db: Database }

const writeSchema = z.object({
  collection: z.string(),
  rkey: z.string().optional(),
  record: z.unknown().optional(),
  value: z.unknown().optional(),
})
const inputSchema = z.union([
  z.object({ writes: z.array(writeSchema) }).transform(({ writes }) => writes),
  writeSchema.transform((write) => [write]),
])
const resultSchema = z.object({ uri: z.string().optional(), cid: z.string().optional() })
const answerSchema = resultSchema.extend({
  commit: z.object({ rev: z.string() }).optional(),
  results: z.array(resultSchema).optional(),
})

/**
 * Indexes a repo write that Signet made, from what it sent and what the host answered. Where
 * the answer tells too little, or the repo was never read, it asks for a backfill. Gives whether
 * it may have left work for the jobs.
 */
export async function indexWrite(
  deps: Dependencies,
  did: AtprotoDid,
  input: unknown,
  given: unknown,
): Promise<boolean> {
  const writes = inputSchema.parse(input)
  if (!writes.some(({ collection }) => deps.catalog.wants(collection))) return false
  const answer = answerSchema.safeParse(given).data
  if (!answer) return requestBackfill(deps.db, [did]).then(() => true)

  // A group service's answer to a deletion is empty.
  const rev = answer.commit?.rev ?? (await latestRev(deps, did))
  const events = writes.map((write, at): RecordEvent | undefined => {
    const { collection } = write
    const { uri, cid } = answer.results?.[at] ?? answer
    const rkey = write.rkey ?? (uri && rkeyOf(uri))
    const value = write.record ?? write.value
    const content =
      value === undefined ? undefined : withOwnCid({ $type: collection, ...objectIn(value) })
    if (!rkey || (value !== undefined && (!cid || cid !== content?.cid))) return undefined
    return { kind: 'record', did, collection, rkey, rev, content }
  })
  const rows = events.flatMap((event) => (event && toIndexRow(deps, event).row) ?? [])
  return writingIndex(deps.db, async (tx) => {
    // The repo's head stays where it is, so that this commit still follows when a stream brings it.
    const needsBackfill = (await applyChanges(tx, rows)).length > 0 || events.includes(undefined)
    if (needsBackfill) await requestBackfill(tx, [did])
    return needsBackfill || rows.some(bearsOnVerdicts)
  })
}

const bearsOnVerdicts = (row: IndexRow) =>
  !!row.signed_by || !!row.wallet_verdict || mayBeProof(row)
