import type { Database } from '#lib/platform/db/schema.ts'
import { withDeadline } from '#lib/platform/deadline.ts'
import type { Log } from '#lib/platform/log.ts'
import { KEPT_MS, readAccountChanges, type LogPosition } from '../store/account-changes.ts'

/** Tells whether what was read of some accounts still holds, whichever process writes the index. */
export interface ChangeWatch {
  /** Takes in the latest changes. It gives false if it could not, and nothing then counts as unchanged. */
  catchUp(options?: { isExact: boolean }): Promise<boolean>
  /** A mark to take after `catchUp`, and before reading. */
  mark(): number
  hasChanged(since: number, dids: Iterable<string> | 'anyone'): boolean
}

export const WATCH_LIMITS = {
  /** So many callers a second get a reading that began after they asked. The rest take one that is recent. */
  exactPerSecond: 50,
  recentMs: 100,
  /** For one reading. A caller waits for at most two, which keeps within the two seconds of a takedown. */
  readingMs: 750,
  accounts: 100_000,
}

/** It reads the log only when asked, so a site that nobody visits makes no query. */
export function createChangeWatch(
  { db, log }: { db: Database; log: Log },
  limits = WATCH_LIMITS,
): ChangeWatch {
  const changedAt = new Map<string, number>()
  let [latest, allChangedAt] = [0, 0]
  let last: { position: LogPosition; startedAt: number } | undefined
  let running: Promise<boolean> | undefined
  let next: Promise<boolean> | undefined
  let isStuck = false
  let second = { startedAt: 0, calls: 0 }

  function noteChanges(dids: string[] | 'everyone'): void {
    if (dids !== 'everyone' && dids.length === 0) return
    latest++
    if (dids === 'everyone' || changedAt.size + dids.length > limits.accounts) {
      changedAt.clear()
      allChangedAt = latest
    } else for (const did of dids) changedAt.set(did, latest)
  }

  async function read(): Promise<boolean> {
    const startedAt = Date.now()
    const from = last && startedAt - last.startedAt < KEPT_MS / 2 ? last.position : undefined
    const reading = readAccountChanges(db, from)
    try {
      const late = () => new Error(`It took over ${limits.readingMs} ms`)
      const { position, dids } = await withDeadline(reading, limits.readingMs, late)
      noteChanges(dids)
      last = { position, startedAt }
      return true
    } catch (error) {
      if (last) log.warn({ error }, 'log of changes not read')
      last = undefined
      noteChanges('everyone')
      // Further readings would only queue behind it, each with a connection.
      isStuck = true
      void Promise.allSettled([reading]).then(() => (isStuck = false))
      return false
    }
  }

  /** A reading that is under way may have begun before the change that the caller has just made. */
  function readAfresh(): Promise<boolean> {
    if (isStuck) return Promise.resolve(false)
    if (!running) return (running = read().finally(() => (running = undefined)))
    return (next ??= running.then(() => {
      next = undefined
      return readAfresh()
    }))
  }

  return {
    async catchUp({ isExact } = { isExact: false }) {
      if (isExact) return readAfresh()
      const now = Date.now()
      if (Math.abs(now - second.startedAt) >= 1000) second = { startedAt: now, calls: 0 }
      if (++second.calls <= limits.exactPerSecond) return readAfresh()
      if (last && Math.abs(now - last.startedAt) <= limits.recentMs) return true
      return running ?? readAfresh()
    },
    mark: () => latest,
    hasChanged(since, dids) {
      if (since === latest) return false
      if (since < allChangedAt || dids === 'anyone') return true
      for (const did of dids) if ((changedAt.get(did) ?? 0) > since) return true
      return false
    },
  }
}
