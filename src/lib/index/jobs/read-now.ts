import type { AtprotoDid } from '@atproto/did'
import { sql } from 'kysely'
import { SignetError } from '#lib/platform/errors.ts'
import { pause } from '../pause.ts'
import { claimBackfillOf } from '../store/backfills.ts'
import { queueForPage } from '../store/views.ts'
import { backfillSome, type BackfillDependencies } from './backfill.ts'
import { checkHandle } from './handles.ts'

/** The last places are kept for accounts that a page is about, since one page can name many. */
const AT_ONCE = { named: 48, subject: 64 }
export type Need = keyof typeof AT_ONCE
/** How a page follows a pass that another worker has. */
const WATCH = { everyMs: 100, forMs: 10_000 }

/**
 * Gives the function that reads an account's repo and identity for a page that is waiting. It does
 * the work itself, since this process may run no jobs, and throws if the repo could not be read.
 */
export function createReadNow(deps: BackfillDependencies, stop: AbortSignal) {
  const { db } = deps
  const running = new Map<string, Promise<void>>()

  async function readRepo(did: AtprotoDid): Promise<void> {
    for (const until = Date.now() + WATCH.forMs; Date.now() < until && !stop.aborted;) {
      const claim = await claimBackfillOf(db, did)
      if (claim) return backfillSome(deps, claim, stop)
      const { rows } = await sql`
        select from index_backfills where did = ${did} and failures = 0`.execute(db)
      if (rows.length === 0) return
      await pause(WATCH.everyMs, stop)
    }
  }

  async function read(did: AtprotoDid): Promise<void> {
    await queueForPage(db, did)
    await Promise.all([readRepo(did), checkHandle(deps, did)])
  }

  return async function readNow(did: AtprotoDid, need: Need): Promise<void> {
    if (!running.has(did) && running.size >= AT_ONCE[need]) throw new SignetError('AccountNotRead')
    const reading = running.get(did) ?? read(did).finally(() => running.delete(did))
    running.set(did, reading)
    return reading
  }
}
