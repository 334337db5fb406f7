import { createAuth } from '#lib/auth/auth.ts'
import { createLinkChecker } from '#lib/links/link-checker.ts'
import { listOfferedChains } from '#lib/links/offered-chains.ts'
import { createChainAccess } from '#lib/platform/chains.ts'
import type { Config } from '#lib/platform/config/config.ts'
import { readOrGenerateSecret } from '#lib/platform/config/generated-secret.ts'
import { openDatabase } from '#lib/platform/db/open.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { createDirectory } from '#lib/platform/directory.ts'
import { createTxtResolver } from '#lib/platform/dns.ts'
import { createClientAddress } from '#lib/platform/http/client-address.ts'
import { defineCookie } from '#lib/platform/http/cookie.ts'
import { createRedisStore } from '#lib/platform/kv/redis.ts'
import { createSqlStore } from '#lib/platform/kv/sql.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'
import { createUpstashStore } from '#lib/platform/kv/upstash.ts'
import { createLog, type Log } from '#lib/platform/log.ts'
import { createOutboundClient } from '#lib/platform/outbound/client.ts'
import { LOOPBACK_HOSTS, onlyOrigin, PUBLIC_HOSTS } from '#lib/platform/outbound/policy.ts'
import { createRateLimiter } from '#lib/platform/rate-limit.ts'
import { createSealer } from '#lib/platform/sealer.ts'
import { createRepoReader } from '#lib/records/reader.ts'
import { createRecordValidator } from '#lib/records/validator.ts'
import { createRepoWriter, type RepoAccess } from '#lib/records/writer.ts'
import { createXrpcProxy } from '#lib/xrpc/proxy.ts'

export type Services = Awaited<ReturnType<typeof createServices>>

const YEAR_SECONDS = 365 * 24 * 60 * 60

/** The composition root: everything that lives as long as the process, built from the config. */
export async function createServices(config: Config) {
  const log = createLog(config.logLevel)
  const secret = config.secret ?? readOrGenerateSecret(config.dataDir)
  const sealer = createSealer(config.previousSecret ? [secret, config.previousSecret] : [secret])
  const database = await openDatabase(config, log)
  const kv = openKeyValueStore(config, database.db, log)

  const outbound = createOutboundClient(config.sandbox ? LOOPBACK_HOSTS : PUBLIC_HOSTS)
  const directory = createDirectory({
    outbound,
    plc: { url: config.plcUrl, outbound: createOutboundClient(onlyOrigin(config.plcUrl)) },
    resolveTxt: createTxtResolver(config.dnsServers),
  })

  const auth = await createAuth({ config, kv, sealer, directory, outbound, log })
  const validator = await createRecordValidator()
  const reader = createRepoReader(directory, outbound)
  const callChain = createChainAccess(config.rpcUrls, outbound, (error, chainId) =>
    log.warn({ error, chainId }, 'chain not asked'),
  )
  const writerFor = (access: RepoAccess) =>
    createRepoWriter(access, { validator, reader, callChain })

  return {
    config,
    log,
    db: database.db,
    kv,
    outbound,
    directory,
    validator,
    reader,
    writerFor,
    chains: await listOfferedChains(config.rpcUrls),
    callChain,
    checkLink: createLinkChecker(callChain),
    auth,
    proxy: createXrpcProxy({ directory, outbound, reader, writerFor }),
    rateLimiter: createRateLimiter(kv, config.rateLimits, log),
    clientAddress: createClientAddress(config.trustedProxies),
    localeCookie: defineCookie('signet_locale', YEAR_SECONDS, !config.isLoopback),
    async close() {
      await auth.settle()
      await kv.close()
      await database.close()
    },
  }
}

function openKeyValueStore(config: Config, db: Database, log: Log): KeyValueStore {
  if (config.upstash) return createUpstashStore(config.upstash)
  return config.redisUrl ? createRedisStore(config.redisUrl, log) : createSqlStore(db, log)
}
