import { Redis } from 'ioredis'
import type { Log } from '../log.ts'
import { createRedisCommandStore } from './redis-commands.ts'
import type { KeyValueStore } from './store.ts'

export function createRedisStore(url: string, log: Log): KeyValueStore {
  const redis = new Redis(url, {
    // A command fails with its connection. Replayed later, it could take a lock for nobody.
    maxRetriesPerRequest: 0,
    autoResendUnfulfilledCommands: false,
    retryStrategy: (attempt) => Math.min(attempt * 50, 500),
    // Drops a connection that went silent, which TCP alone would take minutes to notice.
    socketTimeout: 10_000,
  })

  let isOutageLogged = false
  redis.on('ready', () => (isOutageLogged = false))
  redis.on('error', (error) => {
    if (!isOutageLogged) log.error({ error }, 'Redis is unreachable')
    isOutageLogged = true
  })

  return createRedisCommandStore({
    send: ([name, ...args]) => redis.call(name, ...args),
    close: () => redis.disconnect(),
  })
}
