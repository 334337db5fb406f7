import { LRUCache } from 'lru-cache'
import { currentRequest, type RequestContext } from '#lib/platform/request-context.ts'
import type { ChangeWatch } from './change-watch.ts'

/** What decides whether a value is kept: the accounts that it rests on, and about how large it is. */
export interface Keeping {
  dids: string[]
  bytes: number
}

/**
 * What pages have just read, for as long as none of its accounts changes. A request reads the log of
 * changes once, before anything else, so it sees every write that came before it, on any replica.
 */
export interface RecentReads {
  /** `keeping` gives nothing for a value that the next reader should look up again. */
  read<T>(
    key: string,
    load: () => Promise<T>,
    keeping: (value: T) => Keeping | undefined,
  ): Promise<T>
  /** For a change that the log does not record. */
  forget(key: string): void
  /** For a request that has had the index written to since it began. */
  catchUpAgain(): void
}

/** The life bounds how far behind the times are that a copy gives, as no change to those is logged. */
const KEPT = { maxSize: 32 * 2 ** 20, maxEntrySize: 2 ** 20, ttl: 10_000 }
const ENTRY_BYTES = 1000

export function createRecentReads(changes: ChangeWatch): RecentReads {
  const kept = new LRUCache<string, { value: unknown; dids: string[]; mark: number }>(KEPT)
  const caughtUp = new WeakMap<RequestContext, Promise<boolean>>()

  /** Work outside a request, or in one that writes, could not tell what came before it. */
  function catchUp(): Promise<boolean> | false {
    const request = currentRequest()
    if (!request || request.isChange) return false
    const reading = caughtUp.get(request) ?? changes.catchUp({ isExact: true })
    caughtUp.set(request, reading)
    return reading
  }

  return {
    async read<T>(key: string, load: () => Promise<T>, keeping: (value: T) => Keeping | undefined) {
      if (!(await catchUp())) return load()
      const held = kept.get(key)
      if (held && !changes.hasChanged(held.mark, held.dids)) return held.value as T

      const mark = changes.mark()
      const value = await load()
      const { dids, bytes = 0 } = keeping(value) ?? {}
      if (dids) kept.set(key, { value, dids, mark }, { size: bytes + ENTRY_BYTES })
      return value
    },
    forget: (key) => void kept.delete(key),
    catchUpAgain() {
      const request = currentRequest()
      if (request) caughtUp.delete(request)
    },
  }
}
