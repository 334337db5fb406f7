import { sql } from 'kysely'
import { describe, expect, inject, it } from 'vitest'
import { openDatabase } from '#lib/platform/db/open.ts'
import { createSqlStore } from '#lib/platform/kv/sql.ts'
import { createLog } from '#lib/platform/log.ts'
import { findPort } from '#sandbox/loopback.ts'
import { startPgBouncer } from '../support/pgbouncer.ts'
import { createDatabase, execute } from '../support/postgres.ts'
import { tempDir } from '../support/temp-dir.ts'

const log = createLog('silent')

it('runs each migration once when replicas start together on Postgres', async () => {
  await using stack = new AsyncDisposableStack()
  const location = {
    databaseUrl: await createDatabase(inject('postgres')),
    dataDir: tempDir(stack),
  }
  const replicas = await Promise.all([1, 2, 3, 4].map(() => openDatabase(location, log)))
  for (const { close } of replicas) stack.defer(close)

  const { rows } = await sql`select name from kysely_migration`.execute(replicas[0].db)
  expect(rows.map(({ name }) => name)).toEqual([
    '0001-kv',
    '0002-groups',
    '0003-mentions',
    '0004-index',
    '0005-gates',
    '0006-group-refusals',
    '0007-repo-heads',
    '0008-off-protocol',
    '0009-mutes',
    '0010-read-model',
    '0011-search',
    '0012-caches',
  ])
})

describe('behind a transaction pooler', () => {
  const LOCKS = `select from pg_locks where locktype = 'advisory'
    and database = (select oid from pg_database where datname = current_database())`

  async function behindPooler(stack) {
    const direct = await createDatabase(inject('postgres'))
    const { pooled } = await startPgBouncer(stack, inject('postgres'))
    const location = { databaseUrl: pooled(direct), dataDir: '' }
    const start = async () => (await openDatabase(location, log)).close()
    const count = async (query) => (await execute(direct, query)).rowCount
    return { direct, start, count }
  }

  it('starts 50 pairs of replicas, and leaves no lock behind', async () => {
    await using stack = new AsyncDisposableStack()
    const { start, count } = await behindPooler(stack)
    for (let pair = 0; pair < 50; pair++) {
      await Promise.all([start(), start()])
      expect(await count(LOCKS)).toBe(0)
    }
    expect(await count('select from mutes')).toBe(0)
  })

  it('undoes a failed migration whole, says why, and lets the next start through', async () => {
    await using stack = new AsyncDisposableStack()
    const { direct, start, count } = await behindPooler(stack)
    await execute(direct, 'create table mutes ()')

    const error = await start().catch((thrown) => thrown)
    expect(error.explain()).toMatch(/A migration failed[^]*"mutes" already exists/)
    expect(await count(LOCKS)).toBe(0)
    expect(await count(`select from pg_tables where schemaname = 'public'`)).toBe(1)

    await execute(direct, 'drop table mutes')
    await start()
    expect(await count('select from kv')).toBe(0)
  })
})

it('keeps what PGlite stored across a restart', async () => {
  await using stack = new AsyncDisposableStack()
  const location = { databaseUrl: undefined, dataDir: tempDir(stack) }
  const first = await openDatabase(location, log)
  await createSqlStore(first.db, log).set('kept', 'value', 600_000)
  await first.close()

  const second = await openDatabase(location, log)
  stack.defer(second.close)
  expect(await createSqlStore(second.db, log).get('kept')).toBe('value')
})

it('names the setting, and not the password, when Postgres cannot be reached', async () => {
  const databaseUrl = `postgres://signet:hunter2@127.0.0.1:${await findPort()}/signet`
  const error = await openDatabase({ databaseUrl, dataDir: '' }, log).catch((thrown) => thrown)
  expect(error.explain()).toMatch(/DATABASE_URL could not be opened[^]*ECONNREFUSED/)
  expect(error.explain()).not.toMatch(/hunter2|migration/)
})
