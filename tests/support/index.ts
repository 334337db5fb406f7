import { sql } from 'kysely'
import { expect, inject } from 'vitest'
import { createIndexer } from '#lib/index/indexer.ts'
import { listStreamStatus } from '#lib/ops/admin/status.ts'
import { loadConfig } from '#lib/platform/config/load-config.ts'
import { createDatabase } from './postgres.ts'
import { openServices } from './services.ts'
import { tempDir } from './temp-dir.ts'

export const DATABASES = ['PGlite', 'Postgres']

/** With these, services that a test gives no network can reach nothing but loopback. */
const NO_NETWORK = { SANDBOX: 'true', PLC_URL: 'http://127.0.0.1:9', DNS_SERVERS: '127.0.0.1:9' }

/** Signet's services in this process, on a new database of that kind. */
export async function openIndex(stack, kind, given = {}) {
  const settings = {
    ...NO_NETWORK,
    LOG_LEVEL: 'silent',
    DATA_DIR: tempDir(stack),
    DATABASE_URL: kind === 'Postgres' ? await createDatabase(inject('postgres')) : '',
    ...given,
  }
  const { services, deps } = await openServices(settings)
  stack.defer(() => services.close())
  const { db } = deps

  async function send(query, variables = undefined) {
    const response = await (
      await services.graphql()
    ).fetch('http://127.0.0.1/graphql', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ query, variables }),
    })
    return { status: response.status, ...(await response.json()) }
  }

  /** The first field of an answer that must have no errors. */
  async function ask(query, variables = undefined) {
    const { data, errors } = await send(query, variables)
    expect(errors).toBeUndefined()
    return Object.values(data)[0]
  }

  const status = async ({ streamNames }) =>
    (await listStreamStatus(db, streamNames)).find(({ name }) => name === streamNames[0])

  return {
    services,
    deps,
    db,
    send,
    ask,
    status,
    rows: async (query, ...values) => (await sql(query, ...values).execute(db)).rows,
    /** The titles of an account's activities, as anyone can find them. */
    async titlesOf({ did }) {
      const query = `query ($did: String!) {
        orgHypercertsClaimActivity(authors: [$did], first: 100) { edges { node { title } } }
      }`
      return (await ask(query, { did })).edges.map(({ node }) => node.title).sort()
    },
    /** Another indexer on the same database, with more settings. It stops along with `own`. */
    async start(own, more = {}, { hasJobs = true } = {}) {
      const config = loadConfig({ ...settings, ...more })
      const indexer = await createIndexer({ ...deps, config })
      own.defer(() => indexer.stop())
      if (hasJobs) indexer.startJobs()
      indexer.startStreams()
      const reach = (cursor) =>
        expect.poll(async () => (await status(indexer)).cursor).toBeGreaterThanOrEqual(cursor)
      return { ...indexer, reach, status: () => status(indexer) }
    },
  }
}

/** The inbox of someone who runs no group. */
export const inboxOf = (did) => ({ reader: did, recipients: [did] })
