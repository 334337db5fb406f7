import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { TID } from '@atproto/common-web'
import { Secp256k1Keypair } from '@atproto/crypto'
import { blocksToCarFile, MemoryBlockstore, Repo } from '@atproto/repo'
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest'
import { PROOF_TYPE, signInline } from '#lib/core/attestation/index.ts'
import { logIn } from '#lib/features/groups/password-session.ts'
import { ACTIVITY } from '#lib/network/lexicons/collections.ts'
import { latestRev } from '#lib/network/repo/host.ts'
import { createAccount, PASSWORD } from '#sandbox/accounts.ts'
import { startNetwork } from '#sandbox/network.ts'
import { createFaults, hangUp, serve } from '../support/faults.ts'
import { DATABASES, openIndex } from '../support/index.ts'
import { newKey } from '../support/plc.ts'
import { activity, createdAt, remove, write, writeMany } from '../support/records.ts'
import {
  accountIs,
  edit,
  erase,
  madeUpDid,
  NEWER_WIRE,
  put,
  startJetstream,
  startRelay,
  startTap,
  uriOf,
} from '../support/streams.ts'
import { tempDir } from '../support/temp-dir.ts'

const shared = new AsyncDisposableStack()
const faults = createFaults()
let network
let count = 0

beforeAll(async () => {
  const dir = join(tempDir(shared), 'network')
  network = shared.use(await startNetwork({ dir, freePorts: true, intercept: faults.intercept }))
})
afterAll(() => shared.disposeAsync())

const newAccount = () => createAccount(network.one.url, `followed${++count}.test`)
const stranger = () => ({ did: madeUpDid(`gaps ${++count}`) })
const post = (account) => write(account, { $type: 'org.example.post' })
const HOUR_US = 3600e6

describe.each(DATABASES)('on %s', (kind) => {
  let index
  let own = new AsyncDisposableStack()

  beforeAll(async () => {
    index = await openIndex(shared, kind, network.settings)
  })
  afterEach(async () => {
    faults.clear()
    await own.move().disposeAsync()
    own = new AsyncDisposableStack()
    await index.rows`delete from index_records`
    await index.rows`delete from index_accounts`
    await index.rows`delete from index_backfills`
  })

  const queued = async () =>
    (await index.rows`select did from index_backfills`).map(({ did }) => did)
  const settled = () => expect.poll(queued).toEqual([])

  async function start(settings, options) {
    const indexer = await index.start(own, settings, options)
    await expect.poll(async () => (await indexer.status()).isConnected).toBe(true)
    return indexer
  }

  /** An account with one activity, whose repo has been read. */
  async function indexedAccount(indexer) {
    const account = await newAccount()
    const first = await write(account, activity({ title: 'First' }))
    await indexer.catchUp(account.did)
    await expect.poll(() => index.titlesOf(account)).toEqual(['First'])
    await settled()
    return { account, first }
  }

  describe('a firehose', () => {
    async function seqOf(relay, rev) {
      await expect.poll(() => relay.seqOf.has(rev)).toBe(true)
      return relay.seqOf.get(rev)
    }

    async function follow() {
      const rules = { alter() {} }
      const relay = await startRelay(own, network.one.url, (body) => rules.alter(body))
      const indexer = await start({ RELAY_URL: relay.url })
      const { account, first } = await indexedAccount(indexer)
      /** Waits until the index has heard of the account's latest commit, and done all that follows. */
      async function caughtUp() {
        const rev = await latestRev(index.deps, account.did)
        await indexer.reach(await seqOf(relay, rev))
        await settled()
      }
      /** Does `work`, whose one commit the relay passes on as `alter` leaves it. */
      async function altering(alter, work) {
        const { promise, resolve } = Promise.withResolvers()
        rules.alter = (body) => (resolve(), alter(body))
        await work()
        await promise
        rules.alter = () => {}
      }
      await caughtUp()
      return { relay, indexer, account, first, caughtUp, altering }
    }
    const drop = () => 'drop'

    it('has a repo read again when a deletion was dropped, whatever the next commit changes', async () => {
      const { account, first, altering } = await follow()
      await altering(drop, () => remove(account, first.uri))
      await post(account)
      await expect.poll(() => index.titlesOf(account)).toEqual([])
    })

    it('notices a dropped commit that the next frame covers up, also just after a backfill', async () => {
      const { indexer, account, first, altering } = await follow()
      await altering(drop, () => post(account))
      await indexer.catchUp(account.did)
      await settled()
      let dropped
      await altering(
        (body) => ((dropped = body), 'drop'),
        () => remove(account, first.uri),
      )
      await altering(
        (body) => void Object.assign(body, { since: dropped.since, prevData: null }),
        () => post(account),
      )
      await expect.poll(() => index.titlesOf(account)).toEqual([])
    })

    it('notices an operation that was left out of a commit', async () => {
      const { account, altering } = await follow()
      const records = ['Shown', 'Withheld'].map((title) => activity({ title, createdAt }))
      await altering(
        (body) => void body.ops.pop(),
        () => writeMany(account, records),
      )
      await expect.poll(() => index.titlesOf(account)).toEqual(['First', 'Shown', 'Withheld'])
    })

    it('reads nothing again across other collections, own writes, a restart and a second stream', async () => {
      const { relay, indexer, account, first, caughtUp } = await follow()
      const { did, handle: identifier, pdsUrl } = account
      const seen = faults.watch()
      await post(account)
      const session = await logIn(index.deps.outbound, pdsUrl, { identifier, password: PASSWORD })
      const writer = await index.services.groups.writerFor(session, { did })
      const record = activity({ title: 'Own', createdAt })
      await writer.createRecord({ collection: ACTIVITY, record })
      await caughtUp()

      await indexer.stop()
      await remove(account, first.uri)
      await start({ RELAY_URL: `${relay.url},${network.one.url}` })
      await post(account)
      await write(account, activity({ title: 'Last' }))
      await caughtUp()
      expect(await index.titlesOf(account)).toEqual(['Last', 'Own'])
      expect(seen('getRepoStatus')).toEqual([])
    })

    it('notices a commit that was dropped just before a restart', async () => {
      const { relay, indexer, account, first, altering } = await follow()
      await altering(drop, () => remove(account, first.uri))
      await indexer.stop()
      await start({ RELAY_URL: relay.url })
      await post(account)
      await expect.poll(() => index.titlesOf(account)).toEqual([])
    })

    it('has a repo read five times for gaps, and then only as its allowance returns', async () => {
      const { relay, indexer, account, altering, caughtUp } = await follow()
      await index.rows`update index_accounts set rereads_repaid_at = null`
      const seen = faults.watch()
      for (let gap = 0; gap < 7; gap++) {
        await altering(drop, () => write(account, activity()))
        await post(account)
        await caughtUp()
      }
      expect(seen('getRepoStatus')).toHaveLength(5)
      expect(await index.titlesOf(account)).toHaveLength(6)

      await indexer.stop()
      await index.rows`update index_accounts set reread_at = reread_at - interval '10 minutes'`
      await start({ RELAY_URL: relay.url })
      await expect.poll(() => index.titlesOf(account)).toHaveLength(8)
    })

    it.each(['expire', 'reset'])(
      'has all repos compared after the relay’s silent %s',
      async (loss) => {
        const { relay, indexer, account, first, altering } = await follow()
        await indexer.stop()
        await altering(
          () => {},
          () => remove(account, first.uri),
        )
        relay[loss]()
        const resumed = await start({ RELAY_URL: relay.url })
        const { commit } = await writeMany(await newAccount(), [{ $type: 'org.example.post' }])
        await expect.poll(() => index.titlesOf(account)).toEqual([])
        await expect
          .poll(async () => (await resumed.status()).cursor)
          .toBe(await seqOf(relay, commit.rev))
      },
    )

    it('waits for all keys whose hosts hang together, and asks once for each', async () => {
      const relay = await startRelay(own, network.one.url, drop)
      const indexer = await start({ RELAY_URL: relay.url }, { hasJobs: false })
      const dids = Array.from({ length: 20 }, () => stranger().did)
      const keypair = await Secp256k1Keypair.create()
      const seen = faults.watch()
      faults.inject('plc', '/did', (request) => own.defer(() => hangUp(request)))
      const ops = [{ action: 'delete', cid: null, path: `${ACTIVITY}/a` }]
      let seq = 0
      for (const repo of [...dids, ...dids]) {
        const { cid, newBlocks } = await Repo.formatInitCommit(
          new MemoryBlockstore(),
          repo,
          keypair,
        )
        const blocks = await blocksToCarFile(cid, newBlocks)
        relay.send({ op: 1, t: '#commit' }, { seq: ++seq, time: createdAt, repo, ops, blocks })
      }
      await indexer.reach(seq)
      expect(seen('/did')).toHaveLength(dids.length)
      expect((await queued()).sort()).toEqual(dids.sort())
    })
  })

  describe.each([
    ['older', ''],
    ['newer', NEWER_WIRE],
  ])('Jetstream’s %s wire', (_name, path) => {
    /** No job runs, so what is queued stays there to be seen. */
    async function follow({ isNumbered = true } = {}) {
      const stream = await startJetstream(own, { isNumbered })
      const connect = (at) => start({ JETSTREAM_URL: stream.url + at }, { hasJobs: false })
      const resume = () => connect(path)
      // A server with no sequence numbers has only the older wire.
      const indexer = await connect(isNumbered ? path : '')
      const author = stranger()
      const first = put(author.did, activity({ title: 'First' }))
      const send = (events, apart) => indexer.reach(stream.emit(events, apart))
      await send(first)
      return { stream, indexer, author, first, send, resume }
    }

    it('brings writes, deletes and statuses, and resumes at a number whatever times are shown', async () => {
      const { stream, indexer, author, first, send, resume } = await follow()
      const imported = { ...edit(first, { title: 'Edited' }), time_us: Date.now() * 1000 + HOUR_US }
      await send(imported)
      await indexer.stop()
      const doomed = put(author.did, activity({ title: 'Doomed' }))
      stream.emit([doomed, put(author.did, activity({ title: 'Meanwhile' }))])
      await resume()
      await send(erase(doomed))
      expect(await index.titlesOf(author)).toEqual(['Edited', 'Meanwhile'])
      expect(stream.requests[1].get('cursor')).toBe('2')
      await send(accountIs(author.did, 'takendown'))
      expect(await index.titlesOf(author)).toEqual([])
    })

    it('goes on from a cursor that is a time, as 0.1.0 saved them', async () => {
      const { stream, indexer, author, resume } = await follow({
        isNumbered: false,
      })
      await indexer.stop()
      stream.isNumbered = true
      stream.emit(put(author.did, activity({ title: 'Meanwhile' })))
      await resume()
      await expect.poll(async () => (await indexer.status()).cursor).toBe(2)
      expect([await index.titlesOf(author), await queued()]).toEqual([['First', 'Meanwhile'], []])
    })

    it.each([
      [30, false],
      [60, true],
    ])('after %i hours away has all repos compared: %s', async (hours, isCompared) => {
      const { stream, indexer, author, resume } = await follow()
      await indexer.stop()
      const other = stranger()
      const end = stream.emit(
        [1, 2, 3].map(() => put(other.did, activity())),
        (hours / 3) * HOUR_US,
      )
      await (await resume()).reach(end)
      expect((await queued()).includes(author.did)).toBe(isCompared)
    })

    it('has all repos compared when its cursor is a time over 36 hours ago, and no event comes', async () => {
      const { stream, indexer, author, resume } = await follow({
        isNumbered: false,
      })
      await indexer.stop()
      stream.reset()
      await index.rows`update index_streams set cursor = cursor - 37 * 3600e6 where name = ${indexer.streamNames[0]}`
      await resume()
      await expect.poll(queued).toEqual([author.did])
    })

    it('follows a host that has begun its numbering again', async () => {
      const { stream, indexer, author, send, resume } = await follow()
      await send([1, 2, 3].map(() => put(author.did, activity())))
      await indexer.stop()
      stream.reset()
      await resume()
      stream.emit(put(author.did, activity()))
      await expect.poll(async () => (await indexer.status()).cursor).toBe(1)
      expect(await queued()).toEqual([author.did])
    })

    it('takes more than 100 collections', async () => {
      const LEXICON_DIR = tempDir(own)
      const main = { type: 'record', key: 'tid', record: { type: 'object', properties: {} } }
      for (let at = 0; at < 120; at++) {
        const lexicon = { lexicon: 1, id: `org.example.tally.n${at}`, defs: { main } }
        writeFileSync(join(LEXICON_DIR, `${at}.json`), JSON.stringify(lexicon))
      }
      const stream = await startJetstream(own)
      await start({ JETSTREAM_URL: stream.url + path, LEXICON_DIR }, { hasJobs: false })
      expect([...stream.requests[0].values()]).toEqual([
        'org.hypercerts.*',
        'app.certified.*',
        'org.hyperboards.*',
        'org.impactindexer.link.*',
        'org.example.tally.*',
        'app.bsky.actor.*',
      ])
    })

    if (path) {
      it('has a known repo read on a #sync, and no other', async () => {
        const { author, send } = await follow()
        await send([author, stranger()].map(({ did }) => ({ did, kind: 'sync', sync: { did } })))
        expect(await queued()).toEqual([author.did])
      })
    }
  })

  describe('Tap', () => {
    async function follow() {
      const tap = await startTap(own, 'secret')
      const settings = { TAP_URL: tap.url, TAP_ADMIN_PASSWORD: 'secret' }
      const indexer = await start(settings)
      return { tap, settings, indexer, ...(await indexedAccount(indexer)) }
    }
    async function written(account, record, rkey = TID.nextStr()) {
      await write(account, record, rkey)
      const event = put(account.did, record, rkey)
      event.commit.rev = await latestRev(index.deps, account.did)
      return event
    }

    it('has the deletions found that a resync leaves out', async () => {
      const { tap, account, first } = await follow()
      await remove(account, first.uri)
      tap.resync([await written(account, activity({ title: 'Second' }))])
      await expect.poll(() => index.titlesOf(account)).toEqual(['Second'])
    })

    it('has a deletion found within a day when a resync sends nothing at all', async () => {
      const { indexer, settings, account, first } = await follow()
      await remove(account, first.uri)
      await indexer.stop()
      await index.rows`update index_accounts set compared_at = now() - interval '25 hours'`
      await start(settings)
      await expect.poll(() => index.titlesOf(account)).toEqual([])
    })

    it('has a record that it could not decode read from its host, and no stranger’s post', async () => {
      const { tap, account, first } = await follow()
      const rkey = first.uri.split('/').at(-1)
      tap.emitUndecoded(put(stranger().did, { $type: 'org.example.post' }))
      tap.emitUndecoded(await written(account, activity({ title: 'Edited' }), rkey))
      await expect.poll(() => index.titlesOf(account)).toEqual(['Edited'])
      await settled()
    })

    it('has signatures checked hourly, since it says nothing of new keys', async () => {
      const { tap, account } = await follow()
      const record = activity({ createdAt })
      const event = put(
        account.did,
        await signInline({ record, repo: account.did, ...(await newKey()) }),
      )
      event.commit.rev = TID.fromTime(Date.now() * 1000 + 1e6, 0).toString()
      tap.emit(event)
      await expect
        .poll(
          () => index.rows`select signature_verdict, verify_at <= now() + interval '1 hour' as is_soon
          from index_records where uri = ${uriOf(event)}`,
        )
        .toEqual([{ signature_verdict: 'valid', is_soon: true }])
    })
  })

  describe('hosts that hang', () => {
    /** Holds each lookup of a new DID. A held lookup ends only when the index gives up on it. */
    function hangingDids(length) {
      const held = { dids: Array.from({ length }, () => stranger().did), asked: 0, givenUp: 0 }
      for (const did of held.dids) {
        faults.inject('plc', did.slice(8), (request) => {
          held.asked++
          request.socket.once('close', () => held.givenUp++)
          own.defer(() => hangUp(request))
        })
      }
      return held
    }
    const withProofsOf = (dids) =>
      activity({
        signatures: dids.map((did) => ({
          $type: 'com.atproto.repo.strongRef',
          uri: `at://${did}/${PROOF_TYPE}/3lqqqqqqqqq22`,
          cid: put(did, {}).commit.cid,
        })),
      })
    async function signedBy({ did }) {
      const record = activity({ createdAt })
      return put(did, await signInline({ record, repo: did, ...(await newKey()) }))
    }
    const verdictOf = async (event) =>
      (await index.rows`select signature_verdict from index_records where uri = ${uriOf(event)}`)[0]
        ?.signature_verdict

    it('hold up no other verdict, however many records name them', async () => {
      const stream = await startJetstream(own)
      await start({ JETSTREAM_URL: stream.url })
      const held = hangingDids(100)
      const [few, many] = [stranger(), stranger()]
      const [near, far] = [await signedBy(few), await signedBy(stranger())]
      stream.emit(
        [few, ...Array(50).fill(many)].map(({ did }) => put(did, withProofsOf(held.dids))),
      )
      await expect.poll(() => held.asked).toBeGreaterThan(0)
      stream.emit([near, far])
      await expect.poll(() => Promise.all([near, far].map(verdictOf))).toEqual(['valid', 'valid'])
      expect(held.givenUp).toBe(0)
    })

    it('hold up no other handle or repo', async () => {
      const account = await newAccount()
      await write(account, activity({ title: 'Prompt' }))
      const indexer = await index.start(own)
      const held = hangingDids(10)
      await index.rows`insert into index_accounts (did) select unnest(${held.dids}::text[])`
      for (const did of held.dids) await indexer.catchUp(did)
      await indexer.catchUp(account.did)
      await expect.poll(() => index.titlesOf(account)).toEqual(['Prompt'])
      await expect
        .poll(() => index.rows`select handle from index_accounts where did = ${account.did}`)
        .toEqual([{ handle: account.handle }])
      expect(held.givenUp).toBe(0)
    })
  })

  it('keeps a handle while a web page answers for its directory, but not for ever', async () => {
    const indexer = await index.start(own)
    const { account } = await indexedAccount(indexer)
    const state = async () =>
      (
        await index.rows`select handle, failed_resolves from index_accounts where did = ${account.did}`
      )[0]
    await expect.poll(state).toEqual({ handle: account.handle, failed_resolves: 0 })
    faults.inject('plc', account.did.slice(8), serve('<p>Back soon'))
    await indexer.noteIdentity(account.did)
    await expect.poll(state).toEqual({ handle: account.handle, failed_resolves: 1 })
    await index.rows`update index_accounts set failed_resolves = 14`
    await indexer.noteIdentity(account.did)
    await expect.poll(state).toEqual({ handle: null, failed_resolves: 15 })
  })
})
