import type { Config } from './config/config.ts'
import { readOrGenerateSecret } from './config/generated-secret.ts'
import { openDatabase } from './db/open.ts'
import type { Database } from './db/schema.ts'
import { openRemoteStore } from './kv/open.ts'
import { createSqlStore } from './kv/sql.ts'
import type { KeyValueStore } from './kv/store.ts'
import { createLog, type Log } from './log.ts'
import { createHostBudget, type HostBudget } from './outbound/budget/host-budget.ts'
import { createRateLimiter, type RateLimiter } from './rate-limit.ts'
import { createSealer, type Sealer } from './sealer.ts'

/** How a command differs from a server. */
export interface ProcessOptions {
  log?: Log
  allowsLongQueries?: boolean
}

/** The stores and the log of one process. */
export interface Platform {
  config: Config
  log: Log
  db: Database
  kv: KeyValueStore
  /** The current secret, then the previous one while it is being rotated out. */
  secrets: [string, ...string[]]
  sealer: Sealer
  rateLimiter: RateLimiter
  hostBudget: HostBudget
  close(): Promise<void>
}

export async function openPlatform(
  config: Config,
  options: ProcessOptions = {},
): Promise<Platform> {
  const { log = createLog(config.logLevel), allowsLongQueries } = options
  const secret = config.secret ?? readOrGenerateSecret(config.dataDir)
  const database = await openDatabase({ ...config, allowsLongQueries }, log)
  const kv = openRemoteStore(config, log) ?? createSqlStore(database.db, log)
  const secrets: Platform['secrets'] = config.previousSecret
    ? [secret, config.previousSecret]
    : [secret]

  return {
    config,
    log,
    db: database.db,
    kv,
    secrets,
    sealer: createSealer(secrets),
    rateLimiter: createRateLimiter(kv, config.rateLimits, log),
    hostBudget: createHostBudget(kv, log),
    async close() {
      await kv.close()
      await database.close()
    },
  }
}
