import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { Secp256k1Keypair } from '@atproto/crypto'
import { encode } from '@atproto/lex-cbor'
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest'
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'
import { recordCid } from '#lib/core/encoding/dag-cbor.ts'
import { LINK } from '#lib/core/wallet/collections.ts'
import { logIn } from '#lib/features/groups/password-session.ts'
import { findAccountsNamed } from '#lib/index/query/accounts.ts'
import { findLabels } from '#lib/index/query/labels.ts'
import { findUnread, listThreads, markRead } from '#lib/index/query/notifications.ts'
import { writingIndex } from '#lib/index/store/apply.ts'
import * as names from '#lib/network/lexicons/collections.ts'
import { discoverRepos } from '#lib/ops/admin/discover.ts'
import { purge, readmit, requestRebuild } from '#lib/ops/admin/rebuild.ts'
import { countWaiting } from '#lib/ops/admin/status.ts'
import { loadConfig } from '#lib/platform/config/load-config.ts'
import { callPds, createAccount, PASSWORD, putRecord } from '#sandbox/accounts.ts'
import { startLabeler } from '#sandbox/labeler/server.ts'
import { serveHttp } from '#sandbox/loopback.ts'
import { startNetwork } from '#sandbox/network.ts'
import { signLink } from '#sandbox/wallets.ts'
import { answerWith, createFaults, hangUp, loseTheReply } from '../support/faults.ts'
import { DATABASES, inboxOf, openIndex } from '../support/index.ts'
import { activity, contributor, createdAt, remove, write, writeMany } from '../support/records.ts'
import {
  accountIs,
  edit,
  erase,
  madeUpDid,
  put,
  refTo,
  startJetstream,
  startRelay,
  startTap,
  uriOf,
} from '../support/streams.ts'
import { tempDir } from '../support/temp-dir.ts'

const { ACTIVITY } = names
const shared = new AsyncDisposableStack()
const faults = createFaults()
let network
let count = 0

beforeAll(async () => {
  const dir = join(tempDir(shared), 'network')
  network = shared.use(await startNetwork({ dir, freePorts: true, intercept: faults.intercept }))
})
afterAll(() => shared.disposeAsync())

const newAccount = (host = 'one') =>
  createAccount(network[host].url, `indexed${++count}${host === 'one' ? '' : '.two'}.test`)
const stranger = () => ({ did: madeUpDid(++count) })
const asOwner = ({ pdsUrl, accessJwt: token }, method, json = undefined) =>
  callPds(pdsUrl, `com.atproto.${method}`, { token, json })

describe.each(DATABASES)('on %s', (kind) => {
  let index
  let own

  beforeAll(async () => {
    index = await openIndex(shared, kind, network.settings)
    own = new AsyncDisposableStack()
  })
  afterEach(async () => {
    faults.clear()
    await own.move().disposeAsync()
    own = new AsyncDisposableStack()
    await index.rows`delete from index_backfills`
  })

  const settled = () =>
    expect
      .poll(async () => {
        const { backfills, handles, verdicts } = await countWaiting(index.db)
        return backfills + handles + verdicts
      })
      .toBe(0)

  /** Made-up accounts are on no network, so the jobs that would look them up are left off. */
  async function onJetstream(settings = {}, { isNumbered, ...options } = {}) {
    const stream = await startJetstream(own, { isNumbered })
    const indexer = await index.start(
      own,
      { JETSTREAM_URL: stream.url, ...settings },
      { hasJobs: false, ...options },
    )
    return { stream, indexer, send: (...events) => indexer.reach(stream.emit(events.flat())) }
  }

  async function onFirehose(RELAY_URL = network.relayUrl) {
    const indexer = await index.start(own, { RELAY_URL })
    await expect.poll(async () => (await indexer.status()).isConnected).toBe(true)
    return indexer
  }

  const writerOf = async ({ did, pdsUrl, handle }) =>
    index.services.groups.writerFor(
      await logIn(index.deps.outbound, pdsUrl, { identifier: handle, password: PASSWORD }),
      { did },
    )
  const handleOf = async ({ did }) =>
    (await index.ask(`{ account(did: "${did}") { handle } }`)).handle

  describe('a stream', () => {
    it('gives the same rows when it is cut and resumed early, and no old update undoes a delete', async () => {
      const { stream, send } = await onJetstream({}, { isNumbered: false })
      const author = stranger()
      const [kept, doomed] = ['Kept', 'Doomed'].map((title) => put(author.did, activity({ title })))
      const [renamed, stale] = [edit(kept, { title: 'Renamed' }), edit(doomed, { title: 'Back' })]
      await send(kept, doomed, renamed, stale, erase(doomed))
      const snapshot = () =>
        index.rows`select * from index_records where did = ${author.did} order by uri`
      const before = await snapshot()

      stream.hangUp()
      await expect.poll(() => stream.sent).toBe(10)
      await send(stale, kept)
      expect(await snapshot()).toEqual(before)
      expect(await index.titlesOf(author)).toEqual(['Renamed'])
      expect(stream.requests[1].getAll('wantedCollections')).toEqual([
        'org.hypercerts.*',
        'app.certified.*',
        'org.hyperboards.*',
        'org.impactindexer.link.attestation',
        'app.bsky.actor.profile',
      ])
    })

    it('indexes the rest of a batch around bad records, and every query still answers', async () => {
      const { indexer, send } = await onJetstream()
      const author = stranger()
      const deep = Array.from({ length: 70 }).reduce((inner) => [inner], 0)
      const events = [
        activity({ title: 'Before' }),
        activity({ title: 'A\0nul', ['key\0']: 'half \ud800' }),
        activity({
          title: 7,
          createdAt: 'never',
          startDate: [],
          contributors: 'x',
          image: 3,
          locations: [null, {}],
        }),
        activity({ title: 'Deep', deep }),
        activity({ title: 'Large', extra: 'x'.repeat(1_100_000) }),
        activity({
          title: 'Wordy',
          createdAt: '0000-01-01T00:00:00Z',
          shortDescription: 'w'.repeat(900_000),
        }),
        activity({ title: 'After' }),
      ].map((record) => put(author.did, record))
      const future = put(author.did, activity({ title: 'Future' }))
      future.commit.rev = '7777777777777'
      await send(events[0], 'not json', '{"did":1}', future, events.slice(1))

      expect(await index.titlesOf(author)).toEqual(['A\0nul', 'After', 'Before', 'Wordy', null])
      expect(await indexer.status()).toMatchObject({ errors: 2, invalid: 5 })
      for (const orderBy of ['title', 'createdAt', 'startDate']) {
        const { edges } = await index.ask(`{
          orgHypercertsClaimActivity(authors: ["${author.did}"], orderBy: "${orderBy}", where: { title: { neq: "x" } }) {
            edges { node { json isValid createdAt startDate image { __typename } locations { uri record { uri } } contributors { contributionWeight } } }
          }
        }`)
        expect(edges.map(({ node }) => node.json)).toContainEqual(events[1].commit.record)
        expect(edges.filter(({ node }) => !node.isValid)).toHaveLength(2)
      }
    })

    it('passes over a record that is small as CBOR and huge as JSON', async () => {
      const { send } = await onJetstream()
      const author = stranger()
      const huge = activity({ list: Array(620_000).fill({ $bytes: '' }) })
      await send(put(author.did, huge), put(author.did, activity({ title: 'After' })))
      expect(await index.titlesOf(author)).toEqual(['After'])
    })

    it('loses only the one event whose value the database refuses', async () => {
      await index.rows`create index picky on index_records ((1 / (length(record ->> 'title') - 6)))
        where record ->> 'shortDescription' = 'picky'`
      own.defer(() => index.rows`drop index picky`)
      const { indexer, send } = await onJetstream()
      const author = stranger()
      await send(
        ['a', 'b', 'poison', 'c', 'd'].map((title) =>
          put(author.did, activity({ title, shortDescription: 'picky' })),
        ),
      )
      expect(await index.titlesOf(author)).toEqual(['a', 'b', 'c', 'd'])
      expect((await indexer.status()).lastError).toMatch(/refused an event: division by zero/)
    })

    it.each([
      ['off', [null, null, null]],
      ['warn', [true, false, null]],
      ['enforce', [true]],
    ])('with validation %s keeps the right records', async (INDEX_VALIDATION, verdicts) => {
      const { send } = await onJetstream({ INDEX_VALIDATION })
      const { did } = stranger()
      const spoilt = put(did, activity(), 'b')
      await send(
        put(did, activity(), 'a'),
        spoilt,
        put(did, { $type: 'org.hypercerts.unheardOf' }),
        put(did, { $type: 'app.bsky.feed.post' }),
      )
      await send(edit(spoilt, { title: undefined }))
      const { edges } = await index.ask(
        `{ records(authors: ["${did}"], orderBy: "uri", orderDirection: ASC) { edges { node { isValid } } } }`,
      )
      expect(edges.map(({ node }) => node.isValid)).toEqual(verdicts)
    })

    it('keeps a deleted account deleted through a replay, and keeps nothing of strangers', async () => {
      const { send } = await onJetstream()
      const [author, other] = [stranger(), stranger()]
      const first = put(author.did, activity())
      await send(first)
      await send(
        put(author.did, activity()),
        accountIs(author.did, 'deleted'),
        accountIs(other.did, 'takendown'),
      )
      await send(first)
      expect(await index.rows`select from index_records where did = ${author.did}`).toEqual([])
      expect(await index.rows`select from index_accounts where did = ${other.did}`).toEqual([])
    })

    it('tries again less and less often while the source is down, and says so', async () => {
      const times = []
      const { server, port } = await serveHttp(own, 0)
      server.on('upgrade', (_request, socket) => times.push(socket.destroy() && Date.now()))
      const indexer = await index.start(
        own,
        { JETSTREAM_URL: `ws://user:hunter2@127.0.0.1:${port}` },
        { hasJobs: false },
      )
      await expect.poll(() => times.length).toBe(4)
      // The shortest that the first three waits can be.
      expect(times[3] - times[0]).toBeGreaterThan(125 + 250 + 500 - 10)
      const status = await indexer.status()
      expect(status).toMatchObject({ isConnected: false, lagSeconds: null })
      expect(status.errors).toBeGreaterThanOrEqual(3)
      expect(JSON.stringify(status)).not.toContain('hunter2')
    })

    it('acknowledges Tap only for what is stored, and tells it whom to follow', async () => {
      const tap = await startTap(own, 'secret')
      const account = await newAccount()
      const author = stranger()
      const indexer = await index.start(own, { TAP_URL: tap.url, TAP_ADMIN_PASSWORD: 'secret' })
      await expect.poll(async () => (await indexer.status()).isConnected).toBe(true)

      await writingIndex(index.db, async () => {
        tap.emit(put(author.did, activity({ title: 'Tapped' })))
        tap.emit({ did: 'nonsense', identity: {} })
        await sleep(300)
        expect(tap.unacknowledged.size).toBe(2)
        tap.hangUp()
      })
      await expect.poll(() => tap.unacknowledged.size).toBe(0)
      expect(await index.titlesOf(author)).toEqual(['Tapped'])
      tap.emit({ ...author, identity: { is_active: false, status: 'takendown' } })
      await expect.poll(() => index.titlesOf(author)).toEqual([])

      await indexer.catchUp(account.did)
      await expect.poll(() => tap.added).toEqual([account.did])
    })

    // These need a second connection, which the embedded database does not have.
    const onPostgres = kind === 'Postgres' ? it : () => {}

    onPostgres('stops reading while the database does not keep up', async () => {
      const { stream, indexer } = await onJetstream()
      const author = stranger()
      const filler = 'x'.repeat(20_000)
      let end
      await writingIndex(index.db, async () => {
        end = stream.emit(Array.from({ length: 3000 }, () => put(author.did, activity({ filler }))))
        for (let seen = -1; seen !== stream.sent || seen === 0; await sleep(500)) seen = stream.sent
        expect(stream.sent).toBeLessThan(2000)
      })
      await indexer.reach(end)
      expect(await index.ask(`{ records(authors: ["${author.did}"]) { totalCount } }`)).toEqual({
        totalCount: 3000,
      })
    })

    onPostgres('is held by one process at a time, and taken over when that one stops', async () => {
      const { stream, indexer, send } = await onJetstream()
      const author = stranger()
      await send(put(author.did, activity({ title: 'First' })))
      await index.start(own, { JETSTREAM_URL: stream.url }, { hasJobs: false })
      await sleep(1500)
      expect(stream.requests).toHaveLength(1)

      await indexer.stop()
      await send(put(author.did, activity({ title: 'Second' })))
      expect(stream.requests).toHaveLength(2)
      expect(await index.titlesOf(author)).toEqual(['First', 'Second'])
    })
  })

  describe('the firehoses of both hosts', () => {
    it('bring writes, edits and deletes from other apps, also across a cut', async () => {
      const streaming = once(network.two.server, 'upgrade')
      await onFirehose()
      const [near, far] = [await newAccount(), await newAccount('two')]
      const first = await write(far, activity({ title: 'Far' }), 'far')
      await write(near, activity({ title: 'Near' }))
      await expect.poll(() => index.titlesOf(near)).toEqual(['Near'])
      await expect
        .poll(() => index.ask(`{ record(uri: "${first.uri}") { cid author { handle } } }`))
        .toEqual({ cid: first.cid, author: { handle: far.handle } })

      const [, socket] = await streaming
      socket.destroy()
      await write(far, activity({ title: 'Edited' }), 'far')
      await expect.poll(() => index.titlesOf(far)).toEqual(['Edited'])
      await remove(far, first.uri)
      await expect.poll(() => index.titlesOf(far)).toEqual([])
    })

    it('hide a deactivated account everywhere, restore it, and purge it once deleted', async () => {
      await onFirehose()
      const [author, named] = [await newAccount(), await newAccount()]
      const work = await write(author, activity({ contributors: [contributor(named.did)] }))
      await write(named, {
        $type: names.COLLECTION,
        title: 'List',
        items: [{ itemIdentifier: work }],
      })
      const view = async () => ({
        ...(
          await index.send(`{
          record(uri: "${work.uri}") { uri }
          records(authors: ["${author.did}"]) { totalCount }
          account(did: "${named.did}") { backlinks { totalCount } }
          orgHypercertsCollection(authors: ["${named.did}"]) { edges { node { items { itemIdentifier { record { uri } } } } } }
        }`)
        ).data,
        unread: (await findUnread(index.deps, inboxOf(named.did))).count,
      })
      const expected = (record, total) => ({
        record,
        records: { totalCount: total },
        account: { backlinks: { totalCount: total } },
        orgHypercertsCollection: { edges: [{ node: { items: [{ itemIdentifier: { record } }] } }] },
        unread: total,
      })
      await expect.poll(view).toEqual(expected({ uri: work.uri }, 1))
      await asOwner(author, 'server.deactivateAccount', {})
      await expect.poll(view).toEqual(expected(null, 0))
      await asOwner(author, 'server.activateAccount')
      await expect.poll(view).toEqual(expected({ uri: work.uri }, 1))

      const token = await network.one.pds.ctx.accountManager.createEmailToken(
        author.did,
        'delete_account',
      )
      await asOwner(author, 'server.deleteAccount', { did: author.did, password: PASSWORD, token })
      await expect
        .poll(() => index.rows`select from index_records where did = ${author.did}`)
        .toEqual([])
      expect(
        await index.rows`select from notifications where source = ${work.uri} or recipient = ${author.did}`,
      ).toEqual([])
      expect(await handleOf(author)).toBeNull()
    })

    const relayOfOne = (alter) => startRelay(own, network.one.url, alter)

    it('take nothing from a commit that was tampered with, and read the repo itself', async () => {
      const [author, victim] = [await newAccount(), await newAccount()]
      let tamper = (body) => {
        const blocks = Buffer.from(body.blocks)
        blocks.write('Forged', blocks.indexOf('Honest'))
        body.blocks = blocks
      }
      const relay = await relayOfOne((body) => body.ops?.length && tamper(body))
      const indexer = await onFirehose(relay.url)
      await write(author, activity({ title: 'Honest' }))
      await expect.poll(() => index.titlesOf(author)).toEqual(['Honest'])

      tamper = (body) => (body.repo = victim.did)
      await write(author, activity({ title: 'Planted' }))
      await expect.poll(async () => (await indexer.status()).errors).toBe(2)
      await settled()
      expect(await index.titlesOf(victim)).toEqual([])
    })

    /** An indexed account on host two, and a stream that is not its host's. */
    async function followFormerHost() {
      const moved = await newAccount('two')
      await write(moved, activity({ title: 'Safe' }))
      const relay = await relayOfOne(() => 'drop')
      const indexer = await onFirehose(relay.url)
      await indexer.catchUp(moved.did)
      await expect.poll(() => index.titlesOf(moved)).toEqual(['Safe'])
      return { moved, relay, indexer }
    }

    it('only hide an account that is said to be deleted while its host does not answer', async () => {
      const { moved, relay, indexer } = await followFormerHost()
      faults.inject('two', 'getRepoStatus', hangUp)
      relay.send(
        { op: 1, t: '#account' },
        { seq: 1, time: createdAt, did: moved.did, active: false, status: 'deleted' },
      )
      await indexer.reach(1)
      expect(await index.titlesOf(moved)).toEqual([])
      expect(await index.rows`select from index_records where did = ${moved.did}`).toHaveLength(1)
    })

    it('do not let a host that an account has left delete it, and catch up after an outdated cursor', async () => {
      const { moved, relay, indexer } = await followFormerHost()

      relay.send(
        { op: 1, t: '#account' },
        { seq: 5, time: createdAt, did: moved.did, active: false, status: 'deleted' },
      )
      await indexer.reach(5)
      await write(moved, activity({ title: 'Missed' }))
      relay.send({ op: 1, t: '#info' }, { name: 'OutdatedCursor' })
      await expect.poll(() => index.titlesOf(moved)).toEqual(['Missed', 'Safe'])
      relay.send({ op: -1 }, { error: 'FutureCursor' })
      await expect.poll(async () => (await indexer.status()).cursor).toBeNull()
      await settled()
    })
  })

  it('resolves a DID again on an identity event with no handle, and believes none that one carries', async () => {
    const { send } = await onJetstream({}, { hasJobs: true })
    const account = await newAccount()
    await send(put(account.did, activity()))
    await expect.poll(() => handleOf(account)).toBe(account.handle)

    await asOwner(account, 'identity.updateHandle', { handle: `new-${account.handle}` })
    await send({ did: account.did, kind: 'identity', identity: { did: account.did } })
    await expect.poll(() => handleOf(account)).toBe(`new-${account.handle}`)
    network.zone.set(`_atproto.new-${account.handle}`, [`did=${stranger().did}`])
    await send({ did: account.did, kind: 'identity', identity: { handle: 'alice.test' } })
    await expect.poll(() => handleOf(account)).toBeNull()
  })

  describe('backfill', () => {
    it('finds writes and deletes whose events were lost, and no late event undoes it', async () => {
      const { indexer, send } = await onJetstream({}, { hasJobs: true })
      const account = await newAccount()
      const late = put(account.did, activity({ title: 'Long gone' }))
      const doomed = await write(account, activity({ title: 'Doomed' }))
      await indexer.catchUp(account.did)
      await expect.poll(() => index.titlesOf(account)).toEqual(['Doomed'])

      await remove(account, doomed.uri)
      await write(account, activity({ title: 'Unannounced' }))
      await indexer.catchUp(account.did)
      await expect.poll(() => index.titlesOf(account)).toEqual(['Unannounced'])
      await send(late)
      expect(await index.titlesOf(account)).toEqual(['Unannounced'])

      await settled()
      const seen = faults.watch()
      await indexer.catchUp(account.did)
      await settled()
      expect([seen('getLatestCommit').length, seen('listRecords').length]).toEqual([1, 0])
    })

    it('goes on from the page at which the host failed, and deletes nothing meanwhile', async () => {
      const account = await newAccount()
      await writeMany(
        account,
        Array.from({ length: 150 }, () => activity({ createdAt })),
      )
      const total = async () =>
        (await index.ask(`{ records(authors: ["${account.did}"]) { totalCount } }`)).totalCount
      const indexer = await index.start(own)
      faults.inject('one', 'cursor=', answerWith(503, 'Down'))
      await indexer.catchUp(account.did)
      await expect
        .poll(() => countWaiting(index.db))
        .toMatchObject({ failingBackfills: 1, recordsRead: 100 })
      expect(await total()).toBe(100)

      faults.clear()
      const seen = faults.watch()
      await index.rows`update index_backfills set not_before = now()`
      await expect.poll(total).toBe(150)
      expect(seen('listRecords').every(({ url }) => url.includes('cursor='))).toBe(true)

      await expect.poll(() => index.rows`select from index_backfills`).toEqual([])
      faults.inject('one', 'cursor=', answerWith(503, 'Down'))
      await index.rows`update index_accounts set synced_rev = null where did = ${account.did}`
      await write(account, activity())
      await indexer.catchUp(account.did)
      await expect.poll(() => countWaiting(index.db)).toMatchObject({ failingBackfills: 1 })
      expect(await total()).toBe(151)
    })

    it('keeps a purged account out until it is asked for by name, and a rebuild mends what was derived', async () => {
      const { indexer, send } = await onJetstream({}, { hasJobs: true })
      const account = await newAccount()
      await write(account, activity({ title: 'Seagrass' }))
      await indexer.catchUp(account.did)
      await expect.poll(() => index.titlesOf(account)).toEqual(['Seagrass'])

      expect(await purge(index.db, account.did)).toBe(1)
      await send(accountIs(account.did, 'active'), put(account.did, activity()))
      await indexer.catchUp(account.did)
      await settled()
      expect(await index.titlesOf(account)).toEqual([])
      await readmit(index.db, [account.did])
      await expect.poll(() => index.titlesOf(account)).toEqual(['Seagrass'])

      await settled()
      await index.rows`update index_records set search = '' where did = ${account.did}`
      await requestRebuild(index.db)
      await expect
        .poll(() => index.ask(`{ records(search: "seagrass") { totalCount } }`))
        .toEqual({ totalCount: 1 })
      await settled()
    })

    it('reads a repo again for a rebuild that is asked for in mid-pass', async () => {
      const account = await newAccount()
      await write(account, activity({ title: 'Eelgrass' }))
      await write(account, { $type: names.COLLECTION, title: 'Listed after it' })
      const { promise: held, resolve } = Promise.withResolvers()
      faults.inject('one', `collection=${names.COLLECTION}`, (_request, _response, pass) =>
        resolve(pass),
      )
      await (await index.start(own)).catchUp(account.did)
      const pass = await held
      faults.clear()
      expect(await index.titlesOf(account)).toEqual(['Eelgrass'])

      await index.rows`update index_records set search = '' where did = ${account.did}`
      await requestRebuild(index.db)
      pass()
      await expect
        .poll(() => index.ask(`{ records(search: "eelgrass") { totalCount } }`))
        .toEqual({ totalCount: 1 })
      await settled()
    })

    it('takes no CID on its host’s word, and gets past a page too large and a date too long', async () => {
      const account = await newAccount()
      const { uri, cid } = await write(account, activity({ title: 'Honest' }))
      const value = activity({ title: 'Swapped', createdAt })
      const records = [
        { uri, cid, value },
        {
          uri: `${uri}2`,
          cid,
          value: activity({ title: 'Undated', createdAt: randomBytes(4000).toString('hex') }),
        },
      ]
      faults.inject('one', 'listRecords', answerWith(200, { records }))
      faults.inject(
        'one',
        'limit=100',
        answerWith(200, { records: [], padding: 'x'.repeat(17_000_000) }),
      )
      await (await index.start(own)).catchUp(account.did)
      await expect.poll(() => index.titlesOf(account)).toEqual(['Swapped', 'Undated'])
      expect(await index.ask(`{ record(uri: "${uri}") { cid } }`)).toEqual({
        cid: recordCid(value),
      })
    })

    it('hides an account whose DID is not found, and tries it again', async () => {
      const account = await newAccount()
      await write(account, activity({ title: 'Back' }))
      const indexer = await index.start(own)
      await indexer.catchUp(account.did)
      await expect.poll(() => handleOf(account)).toBe(account.handle)
      await settled()

      faults.inject('plc', account.did.slice(8), answerWith(404, 'Gone'))
      await indexer.catchUp(account.did)
      await expect.poll(() => countWaiting(index.db)).toMatchObject({ failingBackfills: 1 })
      expect([await index.titlesOf(account), await handleOf(account)]).toEqual([[], null])
      faults.clear()
      await index.rows`update index_backfills set not_before = now()`
      await expect.poll(() => index.titlesOf(account)).toEqual(['Back'])
    })

    it('lists nobody for signing in, and learns of a handle that was changed here', async () => {
      const account = await newAccount()
      await (await index.start(own)).catchUp(account.did)
      await expect.poll(() => handleOf(account)).toBe(account.handle)
      const listed = () => findAccountsNamed(index.deps, { text: account.handle, size: 1 })
      expect(await listed()).toEqual([])

      await settled()
      await asOwner(account, 'identity.updateHandle', { handle: `new-${account.handle}` })
      await index.services.indexer.noteIdentity(account.did)
      await expect.poll(() => handleOf(account)).toBe(`new-${account.handle}`)
    })

    it('lists the repos of a PDS', async () => {
      const account = await newAccount('two')
      expect(await discoverRepos(network.two.url, index.services.indexer.catalog)).toContain(
        account.did,
      )
    })
  })

  it("shows the app's own writes at once, and one whose answer was lost soon after", async () => {
    const account = await newAccount()
    const writer = await writerOf(account)
    const record = (title) => activity({ title, createdAt })
    await writer.createRecord({ collection: ACTIVITY, record: record('One') })
    await writer.putRecord({ collection: ACTIVITY, rkey: '3jzfcijpj2z2a', record: record('Two') })
    expect(await index.titlesOf(account)).toEqual(['One', 'Two'])
    const step = (verb, fields) => ({
      $type: `com.atproto.repo.applyWrites#${verb}`,
      collection: ACTIVITY,
      ...fields,
    })
    await writer.applyWrites({
      writes: [
        step('delete', { rkey: '3jzfcijpj2z2a' }),
        step('create', { value: record('Three') }),
      ],
    })
    expect(await index.titlesOf(account)).toEqual(['One', 'Three'])

    await index.rows`delete from index_backfills`
    faults.inject('one', 'createRecord', loseTheReply)
    await expect(
      writer.createRecord({ collection: ACTIVITY, record: record('Lost') }),
    ).rejects.toThrow()
    await index.start(own)
    await expect.poll(() => index.titlesOf(account)).toEqual(['Lost', 'One', 'Three'])
  })

  it('keeps verdicts on wallet links and signatures, and withdraws one when its proof is deleted', async () => {
    await onFirehose()
    const [author, signer] = [await newAccount(), await newAccount('two')]
    const wallet = privateKeyToAccount(generatePrivateKey())
    const link = await signLink(wallet, author.did)
    await putRecord(author, LINK, link.rkey, link.record)
    await putRecord(signer, LINK, link.rkey, link.record)
    const links = (verdict) =>
      index.ask(`{
      appCertifiedLinkEvm(where: { references: { eq: "${wallet.address.toLowerCase()}" }, walletVerdict: { eq: "${verdict}" } }) { edges { node { did signatureVerdict } } }
    }`)
    for (const [verdict, { did }] of Object.entries({ valid: author, invalid: signer })) {
      await expect
        .poll(() => links(verdict))
        .toEqual({ edges: [{ node: { did, signatureVerdict: 'unsigned' } }] })
    }

    const work = await write(author, activity())
    const proof = await index.services.records.countersign(await writerOf(signer), work)
    await index.services.records.attachProof(await writerOf(author), {
      ...work,
      proof: proof.uri,
    })
    const signedBy = ({ did }) =>
      index.ask(`{
      records(where: { signer: { eq: "${did}" } }, collection: "${ACTIVITY}") { edges { node { uri signatureVerdict checks { signer } } } }
    }`)
    await expect
      .poll(() => signedBy(signer))
      .toEqual({
        edges: [
          { node: { uri: work.uri, signatureVerdict: 'valid', checks: [{ signer: signer.did }] } },
        ],
      })
    expect(await signedBy(author)).toEqual({ edges: [] })

    // An erased signer has it checked again, and an outage then is not held against it for long.
    const nextCheck = () =>
      index.rows`select signature_verdict, verify_at < now() + interval '1 minute' as is_soon
        from index_records where uri = ${work.uri}`
    await index.rows`update index_records set indexed_at = now() - interval '3 days' where uri = ${work.uri}`
    faults.inject('two', 'getRecord', hangUp)
    await purge(index.db, signer.did)
    await expect.poll(nextCheck).toEqual([{ signature_verdict: 'unchecked', is_soon: true }])
    faults.clear()
    await readmit(index.db, [signer.did])
    await expect.poll(nextCheck).toEqual([{ signature_verdict: 'valid', is_soon: false }])
    await settled()
    await remove(signer, proof.uri)
    await expect
      .poll(() => index.ask(`{ record(uri: "${work.uri}") { signatureVerdict } }`))
      .toEqual({ signatureVerdict: 'invalid' })
  })

  it('takes signed labels from the past and live, and honours negation, expiry and versions', async () => {
    const labeler = await startLabeler(own, {
      dir: tempDir(own),
      host: network.one,
      handle: `labeler${++count}.test`,
    })
    const { did: uri } = stranger()
    const deps = { db: index.db, config: loadConfig({ LABELER_DIDS: labeler.did }) }
    const inForce = async () =>
      (await findLabels(deps, [uri])).flatMap((one) => (one.isInForce ? one.val : []))
    for (let at = 0; at < 260; at++) {
      await labeler.label({ uri: madeUpDid('other'), val: `filler-${at}` })
    }
    await labeler.label({ uri, val: 'early' })
    await labeler.label({ uri, val: 'forged' }, await Secp256k1Keypair.create())
    // With no stream, only queryLabels can have brought it.
    const { subscribeLabels } = labeler.methods
    labeler.methods.subscribeLabels = (socket) => socket.close()
    const indexer = await index.start(own, { LABELER_DIDS: labeler.did }, { hasJobs: false })
    await expect.poll(inForce).toEqual(['early'])

    labeler.methods.subscribeLabels = subscribeLabels
    await labeler.label({ uri, val: 'live' })
    await labeler.label({ uri, val: 'expired', exp: createdAt })
    await labeler.label({ uri, val: 'borrowed', src: madeUpDid('another labeler') })
    await labeler.label({ uri, val: 'early', neg: true })
    await labeler.label({ uri, val: 'early', cts: createdAt })
    await indexer.reach(labeler.labels.length)
    expect(await inForce()).toEqual(['live'])
    expect(await findLabels({ ...deps, config: loadConfig({}) }, [uri])).not.toContainEqual(
      expect.objectContaining({ isInForce: true }),
    )
  })

  it('lists all labels again when the labeler no longer has the stretch that was missed', async () => {
    const labeler = await startLabeler(own, {
      dir: tempDir(own),
      host: network.one,
      handle: `labeler${++count}.test`,
    })
    const follow = () => index.start(own, { LABELER_DIDS: labeler.did }, { hasJobs: false })
    const { did: uri } = stranger()
    await labeler.label({ uri, val: 'seen' })
    const first = await follow()
    await first.reach(1)
    await first.stop()

    await labeler.label({ uri, val: 'missed' })
    const frame = [{ op: 1, t: '#info' }, { name: 'OutdatedCursor' }]
    labeler.methods.subscribeLabels = (socket) => socket.send(Buffer.concat(frame.map(encode)))
    await follow()
    await expect
      .poll(() => index.rows`select val from index_labels where uri = ${uri} order by val`)
      .toEqual([{ val: 'missed' }, { val: 'seen' }])
  })

  describe('notifications', () => {
    const threadsOf = async ({ did }) =>
      (await listThreads(index.deps, inboxOf(did), { size: 50 }))
        .map(({ kind, subject, count }) => [kind, subject, count])
        .sort()
    const unread = async ({ did }) => (await findUnread(index.deps, inboxOf(did))).count

    it('come of each kind, grouped by subject, stay read through a replay, and go with their record', async () => {
      const { stream, send } = await onJetstream()
      const [me, one, two] = [stranger(), stranger(), stranger()]
      const mine = put(me.did, activity({ contributors: [contributor(me.did)] }))
      const about = put(one.did, { $type: names.CONTRIBUTOR, identifier: me.did })
      const named = put(
        one.did,
        activity({ contributors: [{ contributorIdentity: refTo(about) }] }),
      )
      const award = put(one.did, { $type: names.BADGE_AWARD, subject: { did: me.did } })
      const evaluations = [one, two].map(({ did }) =>
        put(did, { $type: names.EVALUATION, subject: refTo(mine) }),
      )
      const list = put(two.did, {
        $type: names.COLLECTION,
        items: [{ itemIdentifier: refTo(mine) }],
      })
      const follows = [one, two].map(({ did }) =>
        put(did, { $type: names.FOLLOW, subject: me.did }),
      )
      await send(mine, named, award, evaluations, list, follows)
      await send(about)
      expect(await threadsOf(me)).toEqual([
        ['awarded', uriOf(award), 1],
        ['evaluated', uriOf(mine), 2],
        ['followed', me.did, 2],
        ['included', uriOf(mine), 1],
        ['named', uriOf(named), 1],
      ])
      expect([await unread(me), await unread(one)]).toEqual([5, 0])

      const [newest] = await listThreads(index.deps, inboxOf(me.did), { size: 1 })
      await markRead(index.db, me.did, newest.at)
      stream.hangUp()
      await send(
        edit(award, { note: 'Reworded' }),
        erase(evaluations[0]),
        erase(about),
        edit(list, { items: [] }),
      )
      expect((await threadsOf(me)).map(([kind, , count]) => `${kind} ${count}`)).toEqual([
        'awarded 1',
        'evaluated 1',
        'followed 2',
      ])
      expect(await unread(me)).toBe(0)
      await send(put(stranger().did, { $type: names.FOLLOW, subject: me.did }))
      expect(await unread(me)).toBe(1)
    })

    it('number at most 100 for one record', async () => {
      const { send } = await onJetstream()
      const crowd = put(
        stranger().did,
        activity({ contributors: Array.from({ length: 150 }, () => contributor(stranger().did)) }),
      )
      await send(crowd)
      expect(
        await index.rows`select from notifications where source = ${uriOf(crowd)}`,
      ).toHaveLength(100)
    })

    it('go to none past the first 500 contributors', async () => {
      const { send } = await onJetstream()
      const [last, tooLate] = [stranger(), stranger()]
      const named = [...Array(499).fill('A name'), last.did, tooLate.did]
      await send(
        put(stranger().did, activity({ contributors: named.map((one) => contributor(one)) })),
      )
      expect([await unread(last), await unread(tooLate)]).toEqual([1, 0])
    })
  })

  it("indexes the records of the operator's own lexicons", async () => {
    const LEXICON_DIR = tempDir(own)
    const record = {
      type: 'object',
      required: ['count'],
      properties: { count: { type: 'integer' } },
    }
    const lexicon = {
      lexicon: 1,
      id: 'org.example.tally',
      defs: { main: { type: 'record', key: 'tid', record } },
    }
    writeFileSync(join(LEXICON_DIR, 'tally.json'), JSON.stringify(lexicon))
    const { stream, send } = await onJetstream({ LEXICON_DIR })
    const { did } = stranger()
    await send(put(did, { $type: lexicon.id, count: 3 }), put(did, { $type: lexicon.id }))
    expect(stream.requests[0].getAll('wantedCollections')).toContain(lexicon.id)
    expect(
      await index.rows`select is_valid from index_records where did = ${did} order by uri`,
    ).toEqual([{ is_valid: true }, { is_valid: false }])
  })
})
