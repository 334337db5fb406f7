import {
  cpSync,
  existsSync,
  globSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { sql } from 'kysely'
import { create } from 'tar'
import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest'
import { createGrantStore } from '#lib/auth/grants.ts'
import { openKeyBackup } from '#lib/core/keys/backup.ts'
import { toDidKey } from '#lib/core/keys/did-key.ts'
import { backUp, restore } from '#lib/ops/backup/archive.ts'
import { loadConfig } from '#lib/platform/config/load-config.ts'
import { migrate } from '#lib/platform/db/migrate.ts'
import { connectDatabase } from '#lib/platform/db/open.ts'
import { createLog } from '#lib/platform/log.ts'
import { digest } from '#lib/platform/tokens.ts'
import { PASSWORD } from '#sandbox/accounts.ts'
import { createServices } from '#server/services.ts'
import { dumpTables, readSession, readStored } from '../stored/read.ts'
import { readExport } from '../stored/read-rarer.ts'
import { createCli } from '../support/cli.ts'
import { openIndex } from '../support/index.ts'
import { createDatabase } from '../support/postgres.ts'
import { startRedis } from '../support/redis.ts'
import { tempDir } from '../support/temp-dir.ts'
import { SECRET } from '../support/world.ts'

const stack = new AsyncDisposableStack()
afterAll(() => stack.disposeAsync())

const RELEASES = globSync('tests/stored/*/expected.json').map((path) => resolve(dirname(path)))
const counts = ({ tables }) =>
  Object.fromEntries(Object.entries(tables).map(([name, rows]) => [name, rows.length]))

describe.each(RELEASES.map((folder) => [folder.split('/').at(-1), folder]))(
  'what %s stored',
  (_version, folder) => {
    const load = (name) => JSON.parse(readFileSync(join(folder, name), 'utf8'))
    const { names, read, fieldIndexes = [], exported } = load('expected.json')
    const dump = load('tables.json')
    const DATA_DIR = tempDir(stack)
    const settings = { DATA_DIR, LABELER_DIDS: names.labeler }
    beforeAll(() => restore(DATA_DIR, join(folder, 'backup.tar.gz')))

    it('opens whole from its data folder', async () => {
      await using own = new AsyncDisposableStack()
      const opened = await openIndex(own, 'PGlite', settings)
      const { tables } = await dumpTables(opened.db)
      // The upgrade has every account read again, for what pages need of it.
      const rereads = dump.tables.index_accounts.filter(({ status }) =>
        /^(in)?active$/.test(status),
      )
      const queued = new Set([...dump.tables.index_backfills, ...rereads].map(({ did }) => did))
      expect(counts({ tables })).toMatchObject({ ...counts(dump), index_backfills: queued.size })
      expect(await readStored(opened, names)).toMatchObject(read)
      expect(await opened.services.admin.listFieldIndexes()).toEqual(fieldIndexes)
    })

    it('opens whole from Postgres and from Redis', async () => {
      await using own = new AsyncDisposableStack()
      const DATABASE_URL = await createDatabase(inject('postgres'))
      const { db, close } = connectDatabase({ databaseUrl: DATABASE_URL }, createLog('silent'))
      await migrate(db, dump.migration)
      for (const [name, rows] of Object.entries(dump.tables)) {
        const table = sql.table(name)
        await sql`insert into ${table} overriding system value
        select * from json_populate_recordset(null::${table}, ${JSON.stringify(rows)})`.execute(db)
      }
      await close()
      expect(
        await readStored(await openIndex(own, 'Postgres', { ...settings, DATABASE_URL }), names),
      ).toMatchObject(read)

      const redis = await startRedis(own)
      for (const command of load('redis.json')) await redis.client.call(...command)
      const { services } = await openIndex(own, 'Postgres', { ...settings, REDIS_URL: redis.url })
      expect(await readSession(services, names.redisCookie)).toEqual(read.session)
    })

    if (names.rarer) {
      it('still serves the client id that its https grant is tied to', async () => {
        await using own = new AsyncDisposableStack()
        const { kv, sealer } = (await openIndex(own, 'PGlite', settings)).deps
        const grant = await createGrantStore(kv, sealer).get(digest(names.rarer.confidentialCookie))
        const { auth, close } = await createServices(
          loadConfig({
            PUBLIC_URL: new URL(grant.clientId).origin,
            COOKIE_SECRET: SECRET,
            DATABASE_URL: await createDatabase(inject('postgres')),
            LOG_LEVEL: 'silent',
          }),
        )
        own.defer(close)
        expect(Object.values(auth.clientMetadata).map(({ client_id }) => client_id)).toContain(
          grant.clientId,
        )
      })
    }

    if (exported) {
      it('reads its export for an import', () => {
        expect(readExport(join(folder, 'export.zip'))).toMatchObject(exported)
      })
    }

    it('opens its key backup', async () => {
      const key = await openKeyBackup(readFileSync(join(folder, 'key-backup.json')), PASSWORD)
      expect(toDidKey(key)).toBe(load('key-backup.json').did)
    })
  },
)

describe('backup and restore', () => {
  const sound = resolve('tests/stored/0.1.0/backup.tar.gz')
  const dir = tempDir(stack)
  const { signet, save } = createCli(dir)
  const contents = (folder) =>
    Object.fromEntries(
      globSync(['secret', 'files/*'], { cwd: folder }).flatMap((name) =>
        statSync(join(folder, name)).isFile()
          ? [[name, readFileSync(join(folder, name), 'utf8')]]
          : [],
      ),
    )

  it('go round, keep the file private, and replace nothing', async () => {
    expect((await signet(['restore', sound])).json.parts).toEqual(['files', 'secret', 'database'])
    expect((await signet('backup copy.tar.gz')).status).toBe(0)
    expect(statSync(join(dir, 'copy.tar.gz')).mode & 0o777).toBe(0o600)
    await restore(join(dir, 'again'), join(dir, 'copy.tar.gz'))
    expect(Object.keys(contents(join(dir, 'again')))).toHaveLength(3)
    expect(contents(join(dir, 'again'))).toEqual(contents(join(dir, 'data')))
    expect(statSync(join(dir, 'again/secret')).mode & 0o777).toBe(0o600)

    expect(await signet('backup copy.tar.gz')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is not replaced'),
    })
    expect(await signet('restore copy.tar.gz')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('already has'),
    })
    const onPostgres = await signet('backup other.tar.gz', {
      env: { DATABASE_URL: inject('postgres') },
    })
    expect(onPostgres).toMatchObject({ status: 2, stderr: expect.stringContaining('pg_dump') })
    await expect(backUp(join(dir, 'nothing'), join(dir, 'x'))).rejects.toThrow('holds no database')
  })

  it('brings back a file of zeros, into a folder where the doctor has been', async () => {
    const [from, to] = [join(dir, 'again'), tempDir(stack)]
    writeFileSync(join(from, 'files/zeros'), Buffer.alloc(100_000_000))
    mkdirSync(join(to, 'files/incoming'), { recursive: true })
    await backUp(from, join(dir, 'zeros.tar.gz'))
    await restore(to, join(dir, 'zeros.tar.gz'))
    expect(statSync(join(to, 'files/zeros')).size).toBe(100_000_000)
  })

  const bytes = readFileSync(sound)
  const flipped = (at) => Buffer.from(bytes).fill(~bytes.at(at), at, at + 1)
  async function archiveOf(files) {
    const cwd = tempDir(stack)
    cpSync(join(dir, 'data/database/PG_VERSION'), join(cwd, 'database/PG_VERSION'))
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text)
    return Buffer.from(
      await new Response(create({ cwd, gzip: true }, readdirSync(cwd))).arrayBuffer(),
    )
  }

  it.each([
    ['cut short', () => bytes.subarray(0, -100), 'not a whole backup'],
    ['damaged', () => flipped(bytes.length >> 1), 'not a whole backup'],
    ['wrong in its checksum alone', () => flipped(bytes.length - 6), 'not a whole backup'],
    ['text', () => 'hello', 'not a'],
    ['another archive', () => archiveOf({}), 'not a Signet backup'],
    ['from a later release', () => archiveOf({ 'signet-backup': '2' }), 'later release'],
  ])('refuses a file that is %s, and leaves the folder empty', async (_name, make, words) => {
    const target = tempDir(stack)
    await expect(restore(target, join(dir, save('bad.tar.gz', await make())))).rejects.toThrow(
      words,
    )
    expect(
      ['database', 'secret', 'files', 'restoring'].filter((name) => existsSync(join(target, name))),
    ).toEqual([])
  })
})
