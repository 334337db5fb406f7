import { readFileSync } from 'node:fs'
import { sql } from 'kysely'
import { describe, expect, inject, it } from 'vitest'
import { rederive } from '#lib/index/jobs/rederive.ts'
import { findUnread } from '#lib/index/query/notifications.ts'
import { DERIVATION_VERSION } from '#lib/index/to-row.ts'
import * as names from '#lib/network/lexicons/collections.ts'
import { restore } from '#lib/ops/backup/archive.ts'
import { migrate } from '#lib/platform/db/migrate.ts'
import { connectDatabase } from '#lib/platform/db/open.ts'
import { createLog } from '#lib/platform/log.ts'
import { store } from '../support/index-writes.ts'
import { DATABASES, inboxOf, openIndex } from '../support/index.ts'
import { createDatabase } from '../support/postgres.ts'
import { activity } from '../support/records.ts'
import { madeUpDid, put, refTo, uriOf } from '../support/streams.ts'
import { tempDir } from '../support/temp-dir.ts'

const step = ({ deps, services }) =>
  rederive({ ...deps, catalog: services.indexer.catalog }, AbortSignal.abort())
async function finish(index) {
  while (await step(index));
}
const count = async (index, search) =>
  (
    await index.ask('query ($search: String) { records(search: $search) { totalCount } }', {
      search,
    })
  ).totalCount

async function openRelease(stack, kind, release) {
  const folder = `tests/stored/${release}`
  if (kind === 'PGlite') {
    const DATA_DIR = tempDir(stack)
    await restore(DATA_DIR, `${folder}/backup.tar.gz`)
    return openIndex(stack, kind, { DATA_DIR })
  }
  const { migration, tables } = JSON.parse(readFileSync(`${folder}/tables.json`, 'utf8'))
  const DATABASE_URL = await createDatabase(inject('postgres'))
  const { db, close } = connectDatabase({ databaseUrl: DATABASE_URL }, createLog('silent'))
  await migrate(db, migration)
  for (const [name, rows] of Object.entries(tables)) {
    await sql`insert into ${sql.table(name)} overriding system value
      select * from json_populate_recordset(null::${sql.table(name)}, ${JSON.stringify(rows)})`.execute(
      db,
    )
  }
  await close()
  return openIndex(stack, kind, { DATABASE_URL })
}

describe.each(DATABASES)('on %s', (kind) => {
  it.each(['0.1.0', '0.1.0-full'])(
    'works out again what %s stored, and is news to nobody',
    async (release) => {
      await using stack = new AsyncDisposableStack()
      const index = await openRelease(stack, kind, release)
      const kept = async () => [
        await index.rows`
        select uri, rev, cid, coalesce(original::jsonb, record), sort_at, indexed_at, first_change, last_change,
          signature_verdict, wallet_verdict, checks, verify_at
        from index_records order by uri`,
        await index.rows`select * from index_backfills order by did`,
      ]
      const notifications = () => index.rows`select * from notifications`
      const [before, notified] = [await kept(), await notifications()]
      const [{ did, name }] = await index.rows`
      select did, record ->> 'displayName' as name from index_records own
      where collection = ${names.CERTIFIED_PROFILE} and record ? 'displayName'
        and exists (select from index_records where did = own.did and collection = ${names.ACTIVITY})`
      const isFoundByAuthor = async () =>
        (await index.services.index.explore({ type: 'activities', q: name })).records.some(
          (one) => one.did === did,
        )
      const seedlings = await count(index, 'seedling')
      expect(seedlings).toBeGreaterThan(0)
      expect(await isFoundByAuthor()).toBe(false)

      await finish(index)
      expect(await isFoundByAuthor()).toBe(true)
      expect(await count(index, 'seedling')).toBe(seedlings)
      expect(await index.rows`select from index_edges`).not.toEqual([])
      expect(await kept()).toEqual(before)
      expect(await notifications()).toEqual(expect.arrayContaining(notified))
    },
  )

  it('goes on where it stopped, beside another process, and starts again for a later version', async () => {
    await using stack = new AsyncDisposableStack()
    const index = await openIndex(stack, kind)
    const [author, reviewer] = ['author', 'reviewer'].map(madeUpDid)
    const total = kind === 'PGlite' ? 120 : 1100
    const claims = Array.from({ length: total }, () => put(author, activity({ title: 'Tromsø' })))
    const review = put(reviewer, {
      $type: 'org.hypercerts.claim.evaluation',
      subject: refTo(claims[0]),
    })
    const proof = put(reviewer, { $type: 'app.certified.signature.proof', cid: 'bafyreiaaa' })
    const bluesky = put(reviewer, { $type: names.BLUESKY_PROFILE, displayName: 'Søren' }, 'self')
    await store(index, ...claims, review, proof, bluesky)
    await finish(index)

    // As an earlier release left them.
    await index.rows`update index_records set search = '', collection = split_part(uri, '/', 4)`
    await index.rows`update index_records set signed_by = ${[uriOf(proof)]} where uri = ${uriOf(claims[0])}`
    await index.rows`update index_bluesky_profiles set name = null`
    await index.rows`delete from notifications`
    await index.rows`insert into notification_marks values (${author}, now())`
    await index.rows`update index_derivation set version = ${DERIVATION_VERSION + 1}, done_until = ''`
    expect(await step(index)).toBe(false)
    await index.rows`update index_derivation set version = ${DERIVATION_VERSION - 1}, done_until = null`

    await step(index)
    const first = await count(index, 'tromso')
    expect(first).toBeGreaterThan(0)
    await step(index)
    expect(await count(index, 'tromso')).toBeGreaterThan(first)
    expect(await count(index, 'tromso')).toBeLessThan(total)
    await Promise.all([finish(index), finish(index)])
    expect([await count(index, 'tromso'), await count(index, 'soren')]).toEqual([total, 2])
    expect(await index.ask('{ orgHypercertsContextEvaluation { totalCount } }')).toEqual({
      totalCount: 1,
    })
    expect(await index.rows`select kind from notifications`).toEqual([{ kind: 'evaluated' }])
    expect((await findUnread(index.deps, inboxOf(author))).count).toBe(0)
    expect(await index.rows`select from index_records where verify_at is not null`).toEqual([])
  })

  it('runs with the other jobs', async () => {
    await using stack = new AsyncDisposableStack()
    const index = await openIndex(stack, kind)
    await store(index, put(madeUpDid('author'), activity({ title: 'Tromsø' })))
    await index.rows`update index_records set search = ''`
    await index.start(stack)
    await expect.poll(() => count(index, 'tromso')).toBe(1)
  })
})
