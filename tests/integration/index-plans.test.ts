import { expect, it, vi } from 'vitest'
import { ACTIVITY } from '#lib/network/lexicons/collections.ts'
import { vacuumEmbedded } from '#lib/platform/db/vacuum.ts'
import { openIndex } from '../support/index.ts'

/** 200 authors take turns to write 5,000 claims, of which every other is about a reef. */
async function fill(index) {
  await index.rows`
    insert into index_records (uri, did, collection, rev, cid, record, bytes, sort_at, search)
    select 'at://did:web:a' || n % 200 || '/' || ${ACTIVITY} || '/' || n, 'did:web:a' || n % 200, ${ACTIVITY},
      '2', 'bafyrei', jsonb_build_object('title', n::text), 20, timestamptz '2025-01-01Z' + n * interval '1 second',
      case when n % 2 = 0 then 'reef:1A'::tsvector else '' end
    from generate_series(1, 5000) n`
}

const nodesOf = (plan) => [plan, ...(plan.Plans ?? []).flatMap(nodesOf)]

it('reads about a page of rows for a few authors, and looks up only a page of a search’s matches', async () => {
  await using stack = new AsyncDisposableStack()
  const index = await openIndex(stack, 'Postgres')
  await fill(index)
  await index.rows`analyze`
  async function explain(args) {
    const compile = vi.spyOn(Object.getPrototypeOf(index.db.getExecutor()), 'compileQuery')
    const { edges } = await index.ask(
      `{ orgHypercertsClaimActivity(first: 4, ${args}) { edges { node { title } } } }`,
    )
    const { value } = compile.mock.results.find(({ value }) =>
      value.sql.includes('order by sorted'),
    )
    compile.mockRestore()
    const { rows } = await index.db.executeQuery({
      ...value,
      sql: `explain (analyze, format json) ${value.sql}`,
    })
    const nodes = nodesOf(rows[0]['QUERY PLAN'][0].Plan)
    const sum = (table, count) =>
      nodes
        .filter((node) => node['Relation Name'] === table)
        .reduce((total, node) => total + count(node), 0)
    return {
      titles: edges.map(({ node }) => node.title),
      read: sum(
        'index_records',
        (node) => node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0),
      ),
      lookups: sum('index_accounts', (node) => node['Actual Loops']),
    }
  }
  const few = await explain('authors: ["did:web:a1", "did:web:a2", "did:web:a3", "did:web:a3"]')
  expect(few.titles).toEqual(['4803', '4802', '4801', '4603'])
  expect(few.read).toBeLessThanOrEqual(75)
  expect((await explain('search: "reef"')).lookups).toBe(5)
})

it('gives the embedded database statistics, and the space of replaced rows back', async () => {
  await using stack = new AsyncDisposableStack()
  const index = await openIndex(stack, 'PGlite')
  const measure = async () =>
    (
      await index.rows`
      select reltuples, pg_relation_size(oid)::int as bytes from pg_class where relname = 'index_records'`
    )[0]
  await fill(index)
  expect(await vacuumEmbedded(index.db)).toBe(true)
  expect(await vacuumEmbedded(index.db)).toBe(false)
  const { reltuples, bytes } = await measure()
  expect(reltuples).toBe(5000)
  for (let round = 0; round < 3; round++) {
    await index.rows`update index_records set sort_at = now()`
    await vacuumEmbedded(index.db)
  }
  expect((await measure()).bytes).toBeLessThan(3.5 * bytes)
})
