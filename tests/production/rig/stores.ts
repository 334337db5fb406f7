import { KNOWN_CHAINS } from '#lib/core/wallet/chains.ts'
import { startChain } from '#sandbox/chain.ts'
import { startPgBouncer } from '../../support/pgbouncer.ts'
import { createDatabase, startPostgres } from '../../support/postgres.ts'
import { startRedis } from '../../support/redis.ts'
import { tempDir } from '../../support/temp-dir.ts'
import { issueCertificate } from './certificates.ts'
import { DOMAINS } from './network.ts'

/** Redis, Postgres behind PgBouncer, and a node in place of each public one. Gives the settings that name them. */
export async function startStores(stack: AsyncDisposableStack) {
  const settings = { REDIS_URL: (await startRedis(stack)).url }

  // Its CA is not the one that the rig's processes trust, so only `sslrootcert` lets Signet connect.
  const { ca, server } = issueCertificate(stack, 'database-ca', ['signet.rig'])
  const postgres = await startPostgres(stack)
  const { pooled } = await startPgBouncer(stack, postgres, 6432, [
    `listen_addr = 127.0.0.1, ${DOMAINS['signet.rig']}`,
    'client_tls_sslmode = allow',
    `client_tls_cert_file = ${server.cert}`,
    `client_tls_key_file = ${server.key}`,
  ])
  const database = pooled(await createDatabase(postgres)).replace('127.0.0.1', 'db.signet.rig')
  settings.DATABASE_URL = `${database}?sslmode=verify-full&sslrootcert=${ca.cert}`

  for (const { id } of KNOWN_CHAINS) {
    settings[`EVM_RPC_URL_${id}`] = (await startChain(stack, 0, tempDir(stack), id)).url
  }
  return settings
}
