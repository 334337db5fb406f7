import { spawn } from 'node:child_process'
import { resolve } from 'node:path'
import { createClient } from 'graphql-ws'
import pg from 'pg'
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'
import { describe, expect, inject, it } from 'vitest'
import { WebSocket } from 'ws'
import { LINK } from '#lib/core/wallet/collections.ts'
import * as names from '#lib/network/lexicons/collections.ts'
import { putRecord } from '#sandbox/accounts.ts'
import { startLabeler } from '#sandbox/labeler/server.ts'
import { findPort } from '#sandbox/loopback.ts'
import { signLink } from '#sandbox/wallets.ts'
import { stopProcess, untilHealthy } from '../../scripts/app-process.ts'
import { captureOutput, cleanEnv } from '../support/app.ts'
import { createCli } from '../support/cli.ts'
import { answerWith } from '../support/faults.ts'
import { share } from '../support/files.ts'
import { mainOf, recordPage } from '../support/pages.ts'
import { createDatabase } from '../support/postgres.ts'
import { activity, contributor, createdAt, remove, write, writeMany } from '../support/records.ts'
import { edit, erase, madeUpDid, put, refTo, startJetstream } from '../support/streams.ts'
import { tempDir } from '../support/temp-dir.ts'
import { useWorld } from '../support/use-world.ts'

const METRICS_TOKEN = 'a token for tests'
let labeler

const world = useWorld(async (stack, network, dir) => {
  labeler = await startLabeler(stack, { dir, host: network.one })
  return {
    INDEX_JOBS_IN_APP: 'true',
    LABELER_DIDS: labeler.did,
    METRICS_TOKEN,
    RELAY_URL: network.relayUrl,
  }
})

async function startIndexer(stack, settings = {}) {
  const INDEX_PORT = String(await findPort())
  const env = { ...cleanEnv(), ...world.settings, INDEX_PORT, ...settings }
  const child = spawn(process.execPath, [resolve('bin/signet.js'), 'index'], {
    cwd: tempDir(stack),
    env,
  })
  stack.defer(() => stopProcess(child, 'SIGKILL'))
  const output = captureOutput(child)
  const url = `http://127.0.0.1:${INDEX_PORT}`
  await untilHealthy(child, url).catch((cause) => {
    throw new Error(output(), { cause })
  })
  return { child, url }
}

const read = async (path, browser = world.visitor()) => mainOf(await browser.get(path))

describe('with no stream', () => {
  it("indexes an account when it signs in, and the app's own writes at once", async () => {
    const account = await world.newAccount('two')
    await write(account, activity({ title: 'Kelp from before' }))
    const browser = await world.visitor().signIn(account.handle)
    await expect.poll(() => read('/explore?q=kelp')).toContain('Kelp from before')

    const record = activity({ title: 'Kelp from here', createdAt })
    await browser.procedure('com.atproto.repo.createRecord', {
      repo: account.did,
      collection: names.ACTIVITY,
      record,
    })
    expect(await read(`/explore?q=kelp&by=${account.handle}`)).toContain('Kelp from here')

    await expect
      .poll(() => read(`/explore?type=people&q=${account.handle.slice(0, -3)}`))
      .toContain(account.handle)
    const other = await world.signedIn()
    const { body } = await other.browser.get(`/api/suggestions?q=${account.handle.slice(0, -5)}`)
    expect(body.people.map(({ did }) => did)).toEqual([account.did])
  })

  it('lists only the verified links of an address, as their repos hold them now', async () => {
    const wallet = privateKeyToAccount(generatePrivateKey())
    const [owner, second, thief] = [
      await world.newAccount(),
      await world.newAccount('two'),
      await world.newAccount(),
    ]
    const uris = []
    for (const [account, { did }] of [
      [owner, owner],
      [second, second],
      [thief, owner],
    ]) {
      const { rkey, record } = await signLink(wallet, did)
      uris.push((await putRecord(account, LINK, rkey, record)).uri)
      await world.visitor().signIn(account.handle)
    }
    const lookUp = async (address) =>
      (await world.visitor().get(`/api/wallets?address=${address}`)).body
    await expect.poll(async () => (await lookUp(wallet.address)).links.length).toBe(2)
    expect((await lookUp(wallet.address.toLowerCase())).links).toContainEqual(
      expect.objectContaining({
        uri: uris[0],
        did: owner.did,
        address: wallet.address,
        chainId: 31337,
        verdict: 'valid',
      }),
    )
    const page = await read(`/wallets?address=${wallet.address}`)
    expect([owner, second, thief].map(({ handle }) => page.includes(handle))).toEqual([
      true,
      true,
      false,
    ])

    await remove(owner, uris[0])
    world.faults.inject('two', 'getRecord', answerWith(503, 'Down'))
    await expect.poll(() => lookUp(wallet.address)).toEqual({ links: [], isPartial: true })
    expect(await lookUp('0x12')).toMatchObject({ error: 'InvalidAddress' })
    expect(await read('/wallets?address=%00')).toContain('40 hexadecimal digits')
  })

  it('shows notifications to their owner alone, with a count that a mark clears', async () => {
    const [me, other] = [await world.signedIn(), await world.signedIn()]
    const create = (record) =>
      other.browser.procedure('com.atproto.repo.createRecord', {
        repo: other.did,
        collection: record.$type,
        record: { ...record, createdAt },
      })
    await create(activity({ title: 'Dune grass', contributors: [contributor(me.did)] }))
    await create({ $type: names.FOLLOW, subject: me.did })
    const { groupDid: repo } = (
      await other.browser.post('/api/groups', { handle: 'dunes', displayName: 'Dune Watch' })
    ).body
    await other.browser.procedure('app.certified.group.member.add', {
      repo,
      memberDid: me.did,
      role: 'member',
    })

    const page = await read('/notifications', me.browser)
    expect(page).toMatch(/Someone follows you.*named as a contributor.*Dune grass/)
    expect(page).toMatch(/added to a group.*Dune Watch/)
    expect((await me.browser.get('/')).text).toContain('Notifications, 3 unread')
    expect(await read(`/notifications?did=${me.did}`, other.browser)).toContain('No notifications')
    expect((await world.visitor().get('/notifications')).headers.location).toMatch(/^\/sign-in/)
    expect(
      (await world.visitor().post('/api/notifications/read', { until: createdAt })).status,
    ).toBe(401)
    expect(await read('/explore?type=groups&q=dune')).toContain('Dune Watch')
    expect(await read('/explore?type=people&q=dune')).toContain('Nothing matches')

    await me.browser.post('/api/notifications/read', { until: new Date().toISOString() })
    expect((await me.browser.get('/')).text).not.toContain('unread')
  })

  it.each([
    ['q=%00%27&since=never&order=x&type=x', 'Nothing matches'],
    ['by=not+a+handle', 'not a handle'],
    ['cursor=junk', 'not a cursor'],
    [`q=${'x'.repeat(501)}`, 'at most 500 characters'],
    ['type=all&names=%00', 'Nothing matches'],
    ['type=people&q=%25&cursor=%00', 'Nothing matches'],
  ])('answers /explore?%.40s in place', async (query, words) => {
    expect(await read(`/explore?${query}`)).toContain(words)
  })

  it('serves GraphQL to any site, within the limits on JSON, and subscriptions as they happen', async () => {
    const me = await world.signedIn()
    const stranger = { origin: 'https://example.org' }
    const answer = await world.visitor().post('/graphql', { query: '{ __typename }' }, stranger)
    expect([answer.body, answer.headers['access-control-allow-origin']]).toEqual([
      { data: { __typename: 'Query' } },
      '*',
    ])
    const deep = JSON.parse(`${'['.repeat(70)}${']'.repeat(70)}`)
    expect(
      (await world.visitor().post('/graphql', { query: '{ __typename }', variables: { deep } }))
        .body.error,
    ).toBe('JsonTooDeep')
    expect((await world.visitor().post('/graphql', { query: ' '.repeat(1_100_000) })).status).toBe(
      413,
    )

    const query = `subscription { orgHypercertsClaimActivityEvents(authors: ["${me.did}"]) { title } }`
    const stream = await fetch(`${world.app.url}/graphql?${new URLSearchParams({ query })}`, {
      headers: { accept: 'text/event-stream' },
    })
    expect(stream.headers.get('x-accel-buffering')).toBe('no')
    const record = activity({ title: 'Live', createdAt })
    await me.browser.procedure('com.atproto.repo.createRecord', {
      repo: me.did,
      collection: names.ACTIVITY,
      record,
    })
    for await (const text of stream.body.pipeThrough(new TextDecoderStream())) {
      if (text.includes('{"title":"Live"}')) break
    }
    const metrics = async () =>
      (await world.visitor().get('/metrics', { authorization: `Bearer ${METRICS_TOKEN}` })).text
    await expect.poll(metrics).toContain('signet_graphql_subscriptions 0')
  })
})

describe('signet index', () => {
  it('follows both hosts and the labeler for the app, and serves WebSockets and metrics', async () => {
    await using stack = new AsyncDisposableStack()
    const { url, child } = await startIndexer(stack)
    const [author, critic] = [await world.newAccount('two'), await world.newAccount()]
    const client = createClient({
      url: `${url.replace('http', 'ws')}/graphql`,
      webSocketImpl: WebSocket,
      retryAttempts: 0,
    })
    stack.defer(() => client.terminate())
    const events = client.iterate({
      query: `subscription { recordEvents(authors: ["${author.did}"]) { type uri } }`,
    })
    const coming = events.next()
    const scrape = async (at = url, token = METRICS_TOKEN) =>
      (await fetch(`${at}/metrics`, { headers: { authorization: `Bearer ${token}` } })).text()
    await expect.poll(scrape).toContain('signet_graphql_subscriptions 1')
    await expect(
      client.iterate({ query: '{ records(first: 101) { totalCount } }' }).next(),
    ).resolves.toMatchObject({
      value: { errors: [{ message: 'A page holds 0 to 100 records.' }] },
    })

    const work = await write(author, activity({ title: 'Straight to host two' }))
    expect((await coming).value.data.recordEvents).toEqual({ type: 'create', uri: work.uri })
    expect(await read('/explore?q=straight')).toContain('Straight to host two')
    const list = await write(critic, {
      $type: names.COLLECTION,
      title: 'Watch list',
      items: [{ itemIdentifier: work }],
    })
    await write(critic, { $type: names.FOLLOW, subject: author.did })
    await expect
      .poll(() => read(`/profile/${author.did}`))
      .toMatch(`Followers 1 in all ${critic.handle[0].toUpperCase()} @${critic.handle}`)
    expect(await read(recordPage(work))).toMatch(/Referred to by.*Watch list/)

    await labeler.label({ uri: work.uri, val: '!takedown' })
    await expect.poll(() => read('/explore?q=straight')).toContain('Nothing matches')
    for (const path of [recordPage(work), recordPage(list), `/profile/${author.did}`]) {
      expect(await read(path)).not.toContain('Straight to host two')
    }
    expect((await world.visitor().get(recordPage(work))).status).toBe(404)
    expect(await read(recordPage(work), await world.visitor().signIn(author.handle))).toContain(
      'Straight to host two',
    )
    const { body } = await world
      .visitor()
      .post('/graphql', { query: `{ record(uri: "${work.uri}") { labels } }` })
    expect(body.data.record.labels).toEqual(['!takedown'])

    await labeler.label({ uri: work.uri, val: '!takedown', neg: true })
    const file = await share({ browser: await world.visitor().signIn(critic.handle) }, true)
    const download = () => world.visitor().post('/api/files/link', { id: file.id })
    expect((await download()).status).toBe(200)
    await labeler.label({ uri: critic.did, val: '!takedown' })
    await expect.poll(() => read(`/profile/${critic.did}`)).toContain('has taken this down')
    expect((await download()).body.error).toBe('TakenDown')
    expect(await read(`/files/${file.id}`)).toContain('has taken this down')
    expect(await read(recordPage(work))).toMatch(/^(?!.*Watch list).*Straight to host two/)

    const stream = `{stream="firehose localhost:${world.network.two.port}"}`
    for (const name of ['connected', 'lag_seconds', 'cursor', 'errors_total']) {
      expect(await scrape(world.app.url)).toContain(`signet_index_${name}${stream} `)
    }
    expect(await scrape(world.app.url, 'wrong')).toContain('MetricsTokenNeeded')

    const { signet } = createCli(tempDir(stack), world.settings)
    const { streams } = (await signet('index status')).json
    expect(streams.map(({ isConnected }) => isConnected)).toEqual([true, true, true])
    expect((await signet(['index', 'labels', list.uri])).json.labels).toMatchObject([
      { uri: critic.did, state: 'inForce' },
    ])
    expect((await signet(['index', 'labels', work.uri])).json.labels).toMatchObject([
      { state: 'negated' },
    ])

    await stopProcess(child)
    expect(child.exitCode).toBe(0)
    expect(await scrape(world.app.url)).toContain(`signet_index_connected${stream} 0`)
  })

  it('gives the same rows after SIGKILL in mid-stream as an unbroken run does', async () => {
    await using stack = new AsyncDisposableStack()
    const stream = await startJetstream(stack)
    const works = Array.from({ length: 3000 }, (_one, at) =>
      put(
        madeUpDid(at % 40),
        activity({ title: `Work ${at}`, contributors: [contributor(madeUpDid(at % 7))] }),
      ),
    )
    const later = works.map(
      (work, at) =>
        [
          erase(work),
          edit(work, { contributors: [] }),
          put(madeUpDid('critic'), { $type: names.EVALUATION, subject: refTo(work) }),
        ][at % 3],
    )

    async function start() {
      const DATABASE_URL = await createDatabase(inject('postgres'))
      const settings = {
        DATABASE_URL,
        RELAY_URL: '',
        LABELER_DIDS: '',
        JETSTREAM_URL: stream.url,
        LOG_LEVEL: 'error',
      }
      const { child } = await startIndexer(stack, settings)
      const db = new pg.Client(DATABASE_URL)
      await db.connect()
      stack.defer(() => db.end())
      const rows = async (query) => (await db.query(query)).rows
      const cursor = async () => Number((await rows('select cursor from index_streams'))[0]?.cursor)
      return { child, settings, rows, cursor }
    }
    const [killed, unbroken] = await Promise.all([start(), start()])
    const end = stream.emit([...works, ...later], 10_000)
    await expect.poll(killed.cursor, { interval: 5 }).toBeGreaterThan(0)
    await stopProcess(killed.child, 'SIGKILL')
    expect(await killed.cursor()).toBeLessThan(end)
    await startIndexer(stack, killed.settings)

    const contents = async ({ rows, cursor }) => {
      await expect.poll(cursor, { timeout: 60_000 }).toBe(end)
      return [
        await rows(
          'select uri, rev, cid, record, is_valid, sort_at, search, links from index_records order by uri',
        ),
        await rows('select source, recipient, subject, kind from notifications order by 1, 2, 3'),
      ]
    }
    const expected = await contents(unbroken)
    expect(expected[0].filter(({ record }) => record)).toHaveLength(3000)
    expect(await contents(killed)).toEqual(expected)
  })

  it('backfills, purges, rebuilds and indexes a field from the command line', async () => {
    await using stack = new AsyncDisposableStack()
    const DATABASE_URL = await createDatabase(inject('postgres'))
    const { signet } = createCli(tempDir(stack), { ...world.settings, DATABASE_URL })
    const account = await world.newAccount('two')
    await writeMany(
      account,
      Array.from({ length: 120 }, () => activity({ createdAt })),
    )

    const backfill = await signet(`index backfill ${account.handle}`)
    expect([backfill.status, backfill.json]).toEqual([
      0,
      { repos: 1, left: 0, failed: 0, records: 120, failures: [] },
    ])
    expect(backfill.stderr).toContain('Read 0 of 1 repos')
    expect((await signet(`index purge ${account.did}`)).json).toEqual({
      did: account.did,
      records: 120,
    })
    const { json: found } = await signet(`index backfill --from ${world.network.two.url}`)
    expect(found.repos).toBeGreaterThan(1)
    expect(found.records).toBeLessThan(120)

    world.faults.inject('two', 'listRecords', answerWith(503, 'Down'))
    const rebuild = await signet('index rebuild')
    expect([rebuild.status, rebuild.json.records]).toEqual([3, found.records])
    expect(rebuild.json.failures[0].error).toContain(`localhost:${world.network.two.port}`)

    const field = { collection: names.ACTIVITY, field: 'startDate' }
    expect((await signet(`index field add ${names.ACTIVITY} startDate`)).json).toEqual({
      fieldIndexes: [field],
    })
    expect(await signet(['index', 'field', 'add', names.ACTIVITY, "x'); --"])).toMatchObject({
      status: 2,
      code: 'usage',
    })
    expect(await signet('index stats')).toMatchObject({ status: 2, code: 'usage' })
  })
})
