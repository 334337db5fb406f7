import type { AtprotoDid } from '@atproto/did'
import { z } from 'zod'
import { unlessRefused } from '#lib/core/encoding/coded-error.ts'
import { decodeRecord } from '#lib/core/encoding/dag-cbor.ts'
import { readRepoSlice } from '#lib/core/verify/repo-slice.ts'
import { BLUESKY_PROFILE } from '#lib/network/lexicons/collections.ts'
import { timeOfRev } from '#lib/network/repo/revision.ts'
import type { Catalog } from '../catalog.ts'
import type { IndexEvent } from '../events.ts'
import { openTree } from './commit-tree.ts'
import type { Lookups } from './lookups.ts'
import type { Delivery } from './source.ts'

export interface CommitDependencies {
  catalog: Catalog
  lookups: Pick<Lookups, 'hasKey'>
}

type Verified = Pick<Delivery, 'events' | 'error'>

const link = z
  .custom<{ toString(): string }>((value) => value instanceof Object)
  .nullish()
  .transform((cid) => cid?.toString())

/** @see https://atproto.com/specs/sync#commit-events */
const commitSchema = z.object({
  since: z.string().nullish(),
  prevData: link,
  blocks: z.instanceof(Uint8Array),
  ops: z.array(z.object({ action: z.string(), path: z.string(), cid: link, prev: link })).max(200),
})

/**
 * The changes of a `#commit` that its account's key vouches for, and its place in the repo's
 * history. If it cannot be verified, the repo is read from its host instead.
 * @see https://atproto.com/specs/sync#message-validation-checklist
 */
export async function verifyCommit(
  deps: CommitDependencies,
  did: AtprotoDid,
  body: unknown,
): Promise<Verified> {
  try {
    return await provenEvents(deps, did, body)
  } catch (error) {
    const why = error instanceof Error ? error.message.slice(0, 200) : 'unknown'
    return { events: [{ kind: 'gap', did }], error: `A commit of ${did} was not verified: ${why}` }
  }
}

async function provenEvents(
  { catalog, lookups }: CommitDependencies,
  did: AtprotoDid,
  body: unknown,
): Promise<Verified> {
  const commit = commitSchema.safeParse(body).data
  if (!commit) throw new Error('It is malformed')
  const slice = readRepoSlice(commit.blocks)
  if (typeof slice === 'string') throw new Error(`Its blocks are ${slice}`)
  // The frame has a revision too, but that one is not signed.
  const { rev, data, blocks } = slice
  if (timeOfRev(rev) === undefined) throw new Error('Its revision is unsound')
  if (slice.did !== did || !(await lookups.hasKey(did, (key) => slice.isSignedBy(key)))) {
    throw new Error('The account did not sign it')
  }

  const tree = openTree(slice)
  const events: IndexEvent[] = []
  for (const { path, cid } of commit.ops) {
    const [collection = '', rkey = ''] = path.split(/\/(.*)/s)
    if (!catalog.wants(collection) && collection !== BLUESKY_PROFILE) continue
    const bytes = cid && blocks.get(cid)
    if ((await tree.cidAt(path)) !== cid || (cid && !bytes)) {
      throw new Error('Its proofs leave out some of its changes')
    }
    // A block that is no record still replaces the version before it, and is counted as invalid.
    const value = bytes && (unlessRefused(() => decodeRecord(bytes)) ?? false)
    const content = cid ? { cid, value } : undefined
    events.push({ kind: 'record', did, collection, rkey, rev, content, isProven: true })
  }

  // The frame's own `prevData` is not signed either. A host from before that field sends too little
  // to undo its operations, and so its repos are read again.
  const prevData = await tree.rootBefore(commit.ops).catch(() => undefined)
  events.push({ kind: 'commit', did, rev, data, since: commit.since ?? undefined, prevData })
  const isWhole = !commit.prevData || commit.prevData === prevData
  if (isWhole) return { events }
  return {
    events: [...events, { kind: 'gap', did }],
    error: `The operations of a commit of ${did} do not lead back to the commit before it`,
  }
}
