import type { AtprotoDid } from '@atproto/did'
import { sql } from 'kysely'
import { LRUCache } from 'lru-cache'
import { z } from 'zod'
import { isAccountDid } from '#lib/index/events.ts'
import { isHeardBy } from '#lib/index/query/filter.ts'
import { RECHECK_MS } from '#lib/index/store/views.ts'
import type { RepoReader } from '#lib/network/repo/reader.ts'
import { finishAfterResponse } from '#lib/platform/after-response.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { atprotoDidSchema } from '#lib/platform/parse.ts'
import { blocksOf } from './block-store.ts'
import { createBlockCopier } from './copy-blocks.ts'
import { mutesOf, type MutePage } from './mute-store.ts'

export const muteSchema = z.object({
  subject: atprotoDidSchema.refine(isAccountDid, 'Too long'),
  isMuted: z.boolean(),
})

/** Whom a person does not want to hear from: those they muted here, and those they blocked on Bluesky. */
export interface Mutes {
  set(did: AtprotoDid, input: z.infer<typeof muteSchema>): Promise<void>
  has(did: AtprotoDid, subject: AtprotoDid): Promise<boolean>
  list(did: AtprotoDid, cursor?: string): Promise<MutePage>
  /**
   * Comes before any read of what others wrote to the person. If their host is slow or down, the
   * last copy of their blocks serves. Throws `BlocksUnchecked` while there is none.
   */
  readBlocks(did: AtprotoDid, options?: { isGlance?: boolean }): Promise<void>
  /** Those of their groups that they muted or blocked, or that such an account added them to. */
  findUnwantedGroups(did: AtprotoDid, groupDids: string[]): Promise<Set<string>>
}

/** The count in every page's header waits less than a list does, and only until there is a copy. */
const WAIT_MS = { glance: 1000, list: 3000 }

export function createMutes(deps: { db: Database; reader: RepoReader }): Mutes {
  const { db } = deps
  const copyBlocks = createBlockCopier(deps)
  const refreshed = new LRUCache<string, true>({ max: 10_000, ttl: RECHECK_MS })

  /** A failure leaves the copy as it is, and the next list that is opened tries again. */
  function refreshSoon(did: AtprotoDid): void {
    if (refreshed.has(did)) return
    refreshed.set(did, true)
    finishAfterResponse(copyBlocks(did))
  }

  return {
    async set(did, { subject, isMuted }) {
      if (subject === did) throw new SignetError('CannotMuteSelf')
      const mutes = mutesOf(db, did)
      await withDatabase(() => (isMuted ? mutes.add(subject) : mutes.remove(subject)))
    },
    has: (did, subject) => withDatabase(() => mutesOf(db, did).has(subject)),
    list: (did, cursor) => withDatabase(() => mutesOf(db, did).list(cursor)),

    async readBlocks(did, { isGlance } = {}) {
      const hasCopy = async () => (await blocksOf(db, did).findPass())?.is_complete
      if (isGlance && (await hasCopy())) return refreshSoon(did)
      const copying = copyBlocks(did, { fresh: !isGlance })
      refreshed.set(did, true)
      await unlessSlowOrDown(copying, isGlance ? WAIT_MS.glance : WAIT_MS.list)
      if (!(await hasCopy())) throw new SignetError('BlocksUnchecked')
    },

    async findUnwantedGroups(did, groupDids) {
      if (groupDids.length === 0) return new Set()
      // An outside group service does not tell a member who added them.
      const query = sql<{ did: string }>`
        select given.did from unnest(${groupDids}::text[]) given (did)
          left join group_members member on member.group_did = given.did and member.did = ${did}
        where not (${isHeardBy(did, sql`given.did`)} and ${isHeardBy(did, sql`member.added_by`)})`
      const { rows } = await withDatabase(() => query.execute(db))
      return new Set(rows.map((row) => row.did))
    },
  }
}
