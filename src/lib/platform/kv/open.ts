import type { Config } from '../config/config.ts'
import type { Log } from '../log.ts'
import { createRedisStore } from './redis.ts'
import type { KeyValueStore } from './store.ts'
import { createUpstashStore } from './upstash.ts'

/** Undefined when the settings name neither, and the store is a table of the database. */
export function openRemoteStore(
  { upstash, redisUrl }: Config,
  log: Log,
): KeyValueStore | undefined {
  if (upstash) return createUpstashStore(upstash)
  return redisUrl ? createRedisStore(redisUrl, log) : undefined
}
