import { LRUCache } from 'lru-cache'

export interface Freshness {
  /** Skips the cache, and refills it. */
  fresh?: boolean
}

export interface BriefCache<V> {
  /** Concurrent reads of one key share one load. A failed load is not kept. */
  read(key: string, load: () => Promise<V>, options?: Freshness): Promise<V>
  forget(key: string): void
  forgetPrefix(prefix: string): void
}

interface Options {
  ttlMs: number
  /** The total weight that the cache holds. */
  capacity: number
}

/**
 * A cache in this process's memory, for public data that may be a few seconds old. It is kept out
 * of the key-value store so that a hit costs no round trip and works while that store is down.
 */
export function createBriefCache<V>(
  { ttlMs, capacity }: Options,
  weigh: (value: V) => number = () => 1,
): BriefCache<V> {
  const entries = new LRUCache<string, { value: Promise<V> }>({ ttl: ttlMs, maxSize: capacity })

  return {
    read(key, load, { fresh } = {}) {
      const held = fresh ? undefined : entries.get(key)
      if (held) return held.value
      const value = load()
      entries.set(key, { value }, { size: 1 })
      // A load that `forget` overtook holds data from before a write, and must not come back.
      const isCurrent = () => entries.peek(key)?.value === value
      value.then(
        (loaded) =>
          isCurrent() && entries.set(key, { value }, { size: Math.max(1, weigh(loaded)) }),
        () => isCurrent() && entries.delete(key),
      )
      return value
    },
    forget(key) {
      entries.delete(key)
    },
    forgetPrefix(prefix) {
      for (const key of [...entries.keys()]) if (key.startsWith(prefix)) entries.delete(key)
    },
  }
}
