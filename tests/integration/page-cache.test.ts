import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import { sql } from 'kysely'
import { beforeAll, describe, expect, it, vi } from 'vitest'
import * as C from '#lib/network/lexicons/collections.ts'
import { purge } from '#lib/ops/admin/rebuild.ts'
import { callPds } from '#sandbox/accounts.ts'
import { answer, receipt, review } from '../support/backing.ts'
import { deleteThrough, saveThrough as save, useReplica } from '../support/deployments.ts'
import { follow, groupService } from '../support/groups.ts'
import { feedIndex } from '../support/made-up-index.ts'
import { mainOf, recordPage, useIndex } from '../support/pages.ts'
import { LABELER } from '../support/privacy.ts'
import { activity, remove, write } from '../support/records.ts'
import { useWorld } from '../support/use-world.ts'
import { Visitor } from '../support/visitor.ts'

const world = useWorld({ LABELER_DIDS: LABELER })
const replica = useReplica(world)
const index = useIndex(world)
const { label, setStatus } = feedIndex(() => ({ services: index.services, deps: { db: index.db } }))

const SHARED = 'public, no-cache'
const named = (displayName) => ({ $type: C.CERTIFIED_PROFILE, displayName })
const visitors = () => [world.visitor(), replica.visitor()]
/** The 2 s of the promise, and room for a render on a busy machine. It is far less than an entry's life. */
const soon = (read) => expect.poll(read, { timeout: 15_000 })

/** What is written here reaches no log, so a page shows it only if it is drawn anew. */
const renameUnseen = ({ did }, name) =>
  index.db.transaction().execute(async (tx) => {
    await sql`set local session_replication_role = replica`.execute(tx)
    await sql`
      update index_records set record = record || jsonb_build_object('displayName', ${name}::text)
      where did = ${did} and collection = ${C.CERTIFIED_PROFILE}`.execute(tx)
  })

/** A first view can outdate itself, by what it has the index find out. */
async function keep(path, browsers = visitors(), headers = {}) {
  for (const browser of browsers) {
    await browser.get(path, headers)
    const isShared = async () =>
      expect((await browser.get(path, headers)).headers['cache-control']).toBe(SHARED)
    await vi.waitFor(isShared, 15_000)
  }
}

/** Has both replicas keep each page, and expects `words` to come or go on all of them with `change`. */
async function expectChange(paths, words, { isShown }, change) {
  for (const path of paths) await keep(path)
  const showing = () =>
    Promise.all(
      paths.flatMap((path) =>
        visitors().map(async (one) => mainOf(await one.get(path)).includes(words)),
      ),
    )
  expect(await showing()).toEqual(Array(paths.length * 2).fill(!isShown))
  await change()
  await soon(showing).toEqual(Array(paths.length * 2).fill(isShown))
}
const expectGone = (paths, words, change) => expectChange(paths, words, { isShown: false }, change)
const expectShown = (paths, words, change) => expectChange(paths, words, { isShown: true }, change)

async function newPerson(name) {
  const person = await world.signedIn()
  await save(person, named(name), 'self')
  await index.read(person)
  return { ...person, page: `/profile/${person.handle}` }
}

describe('a kept page', () => {
  let person
  beforeAll(async () => {
    person = await newPerson('Kept Name')
    await keep(person.page)
    await keep(person.page, visitors(), { 'accept-language': 'fr' })
    await renameUnseen(person, 'Drawn Anew')
    // What a render has read is itself kept for some seconds.
    await vi.waitFor(
      async () => expect((await get({}, person.browser)).text).toContain('Drawn Anew'),
      { timeout: 20_000, interval: 1000 },
    )
  })
  const get = (headers = {}, browser = world.visitor()) => browser.get(person.page, headers)

  it('is sent again without being drawn, also after changes to others', async () => {
    await save(await world.signedIn(), activity())
    const { status, headers, text } = await get({ cookie: 'other=1', 'cache-control': 'no-cache' })
    expect([status, text.includes('Kept Name')]).toEqual([200, true])
    expect(headers).toMatchObject({
      'cache-control': SHARED,
      vary: 'Accept-Encoding, Accept-Language, Cookie, RSC',
      'x-frame-options': 'DENY',
    })
    expect(headers['set-cookie']).toBeUndefined()
    expect(JSON.stringify(headers) + text).not.toMatch(/nonce[-=]/)
  })

  it('answers a cache that asks with 304 and the same policy, in its own language alone', async () => {
    const { etag, 'content-security-policy': policy } = (await get()).headers
    expect(policy).toMatch(/script-src ('sha256-[^']+' )+'strict-dynamic';/)
    expect(await get({ 'if-none-match': `"other", ${etag}` })).toMatchObject({
      status: 304,
      text: '',
      headers: { etag, 'content-security-policy': policy, 'cache-control': SHARED },
    })
    for (const language of [{ 'accept-language': 'fr-FR' }, { cookie: 'signet_locale=fr-CA' }]) {
      const { status, text } = await get({ 'if-none-match': etag, ...language })
      expect([status, text.includes('<html lang="fr-CA"'), text.includes('Kept Name')]).toEqual([
        200,
        true,
        true,
      ])
    }
    expect((await get({ 'accept-language': 'fr', cookie: 'signet_locale=en' })).headers.etag).toBe(
      etag,
    )
  })

  it('comes compressed, and without a body for HEAD', async () => {
    const { bytes } = await get()
    const [br, gzip] = [
      await get({ 'accept-encoding': 'gzip, br' }),
      await get({ 'accept-encoding': 'gzip, br;q=0' }),
    ]
    expect(
      [brotliDecompressSync(br.bytes), gunzipSync(gzip.bytes)].map((one) => one.equals(bytes)),
    ).toEqual([true, true])
    expect(await world.visitor().send(person.page, { method: 'HEAD' })).toMatchObject({
      text: '',
      headers: { 'content-length': String(bytes.length) },
    })
  })

  it('is not for anyone with a session cookie, for Next’s router or for another query', async () => {
    const { etag } = (await get()).headers
    for (const { status, headers, text } of [
      await get({ 'if-none-match': etag }, person.browser),
      await get({ cookie: 'signet_session=expired' }),
    ]) {
      expect([status, text.includes('Drawn Anew')]).toEqual([200, true])
      expect(headers['cache-control']).toMatch(/private.*no-store/)
      expect(headers['content-security-policy']).toContain(`'nonce-`)
    }
    expect((await get({ rsc: '1' })).text).not.toContain('Kept Name')
    expect((await world.visitor().get(`${person.page}?list=work`)).text).toContain('Drawn Anew')
    expect((await get()).headers.etag).toBe(etag)
  })

  it('holds nothing of the request that had it drawn', async () => {
    const path = `${person.page}?first`
    const odd = 'odd.example'
    await world.visitor().get(path, {
      host: odd,
      'x-forwarded-host': odd,
      'x-signet-takendown': 'yes',
      'next-router-prefetch': '1',
      'content-security-policy': `script-src 'nonce-${odd}'`,
    })
    const { text, headers } = await world.visitor().get(path)
    expect(text + JSON.stringify(headers)).not.toContain(odd)
    expect(mainOf({ text })).toBe(mainOf(await world.visitor().get(`${person.page}?second`)))
  })

  it('is not sent while the log of changes cannot be read', async () => {
    await index.db.transaction().execute(async (tx) => {
      await sql`lock table account_changes`.execute(tx)
      const { text, headers } = await get()
      expect([text.includes('Drawn Anew'), headers.etag]).toEqual([true, undefined])
    })
    await keep(person.page)
    expect((await get()).text).toContain('Drawn Anew')
  })
})

describe('no cache keeps', () => {
  it('a failure, a page that is not public, or a record that the index does not take', async () => {
    const account = await world.newAccount()
    const foreign = await write(account, { $type: 'org.example.note', text: 'Elsewhere' })
    for (const [path, status] of [
      ['/profile/nobody.test', 404],
      ['/explore?cursor=nonsense', 200],
      ['/sign-in', 200],
      ['/groups/new', 307],
      [recordPage(foreign), 200],
    ]) {
      await world.visitor().get(path)
      const { status: given, headers } = await world.visitor().get(path)
      expect([path, given, headers['cache-control']]).toEqual([
        path,
        status,
        expect.stringContaining('no-store'),
      ])
    }
  })

  it('a page that was drawn without one of its parts', async () => {
    const person = await newPerson('Partial')
    const paid = await save(person, receipt(person, person))
    await keep(recordPage(paid))
    await index.db.transaction().execute(async (tx) => {
      await sql`lock table group_members`.execute(tx)
      const { status, headers } = await world.visitor().get(`${recordPage(paid)}?again`)
      expect([status, headers['cache-control']]).toEqual([200, expect.stringContaining('no-store')])
    })
  })
})

describe('on every replica', () => {
  let author, reviewer, claim, page
  const reviewed = (summary) => save(reviewer, review(claim, { summary }))
  beforeAll(async () => {
    ;[author, reviewer] = [await newPerson('Author'), await newPerson('Reviewer')]
    claim = await save(author, activity({ title: 'Eelgrass' }))
    page = recordPage(claim)
  })

  it('a review comes, with its author’s new handle, and goes', async () => {
    let written
    await expectShown(
      [page, '/explore?type=all'],
      'Sound work',
      async () => (written = await reviewed('Sound work')),
    )
    await expectShown([page], 'moved.test', () =>
      reviewer.browser.procedure('com.atproto.identity.updateHandle', { handle: 'moved.test' }),
    )
    await expectGone([page], 'Sound work', () => deleteThrough(reviewer, written))
  })

  it('an answer changes a status', async () => {
    const paid = await save(reviewer, receipt(reviewer, author, claim))
    await expectShown([page, author.page], 'confirmed by both sides', () =>
      save(author, answer(paid)),
    )
  })

  it('a takedown comes, is withdrawn, and expires', async () => {
    const { uri } = await reviewed('Rude words')
    await expectGone([page, recordPage({ uri })], 'Rude words', () => label(uri))
    await expectShown([page], 'Rude words', () => label(uri, { neg: true }))
    await label(reviewer.did, { exp: new Date(Date.now() + 3_600_000) })
    await expectShown([page], 'Rude words', () =>
      index.db.transaction().execute(async (tx) => {
        await sql`set local session_replication_role = replica`.execute(tx)
        await sql`update index_labels set exp = now() + interval '3 seconds' where uri = ${reviewer.did}`.execute(
          tx,
        )
      }),
    )
  })

  it('a follower whom a page had left out comes back, is unlisted, and is purged', async () => {
    const fan = await newPerson('Keen Fan')
    await save(fan, follow(author.did))
    await expectGone([author.page, fan.page], 'Keen Fan', () => setStatus(fan.did, 'inactive'))
    await expectShown([author.page], 'Keen Fan', () => setStatus(fan.did, 'active'))
    await expectGone([author.page, '/explore?type=all'], 'Keen Fan', () =>
      save(fan, { $type: C.ORGANIZATION, visibility: 'unlisted' }, 'self'),
    )
    await expectGone([fan.page], 'Keen Fan', () => purge(index.db, fan.did))
  })

  it('a member leaves', async () => {
    const { repo } = await groupService(world.app).newGroup(reviewer, [[author, 'member']])
    await author.browser.post('/api/groups/accept', { repo })
    await expectGone([`/groups/${repo}`], author.handle, () =>
      reviewer.browser.procedure('app.certified.group.member.remove', {
        repo,
        memberDid: author.did,
      }),
    )
  })

  it('a host that is down gets its notice', async () => {
    await expectShown(
      [page],
      'cannot be reached',
      () => index.rows`
      update index_accounts set failed_at = now() where did = ${author.did}`,
    )
  })
})

describe('a render', () => {
  /** Holds every render of a claim after it has read the record, until `work` is done. */
  const whileHeld = (work) =>
    index.db.transaction().execute(async (tx) => {
      await sql`lock table group_members`.execute(tx)
      return work()
    })
  const waiting = async () =>
    (
      await index.rows`select from pg_locks where relation = 'group_members'::regclass and not granted`
    ).length

  it('serves all who ask meanwhile, and is not kept or shared if a change overtakes it', async () => {
    const person = await newPerson('Before')
    const path = recordPage(await save(person, activity()))
    await keep(path)
    // With this change the next render has nothing of the last one's reading to go by.
    await index.rows`
      update index_records set cid = 'touched'
      where did = ${person.did} and collection = ${C.CERTIFIED_PROFILE}`
    const lookups = async () => Number(await world.kv.get('rate:lookup:127.0.0.1'))
    await world.kv.delete('rate:lookup:127.0.0.1')

    const views = await whileHeld(async () => {
      const first = world.visitor().get(`${path}?held`)
      await soon(waiting).toBeGreaterThan(0)
      await index.rows`
        update index_records set cid = 'edited', record = record || '{"title": "After"}'
        where did = ${person.did} and collection = ${C.ACTIVITY}`
      return [first, ...Array.from({ length: 20 }, () => world.visitor().get(`${path}?held`))]
    })
    const [first, ...later] = await Promise.all(views)
    expect(mainOf(first)).toContain('Planting')
    expect(new Set(later.map((one) => mainOf(one).includes('After')))).toEqual(new Set([true]))
    // A render tells the store of its visit at once, and a hit does not.
    expect(await lookups()).toBe(2)
  })
})

it('counts hits against the limit of lookups, and keeps no refusal', async () => {
  await using stack = new AsyncDisposableStack()
  const app = await world.startReplica(stack, {
    LOOKUP_RATE_LIMIT: '5',
    TRUSTED_PROXIES: '127.0.0.1',
  })
  const statusFor = async (address) =>
    (await new Visitor(app).get('/', { 'x-forwarded-for': address })).status
  const statuses = []
  for (let view = 0; view < 7; view++) statuses.push(await statusFor('192.0.2.1'))
  expect([...statuses, await statusFor('192.0.2.2')]).toEqual([
    200, 200, 200, 200, 200, 429, 429, 200,
  ])
})

it('follows the firehose on the embedded database', async () => {
  await using stack = new AsyncDisposableStack()
  const embedded = {
    DATABASE_URL: '',
    INDEX_JOBS_IN_APP: 'true',
    LABELER_DIDS: '',
    RELAY_URL: world.network.relayUrl,
  }
  const visitor = new Visitor(await world.startReplica(stack, embedded))
  const [author, reviewer] = [await world.newAccount(), await world.newAccount()]
  const claim = await write(author, activity())
  const path = recordPage(claim)
  const read = async () => mainOf(await visitor.get(path))

  await keep(path, [visitor])
  const { uri } = await write(reviewer, review(claim, { summary: 'From afar' }))
  await expect.poll(read).toContain('From afar')
  await keep(path, [visitor])
  await remove(reviewer, uri)
  await expect.poll(read).not.toContain('From afar')
  await keep(path, [visitor])
  await callPds(author.pdsUrl, 'com.atproto.server.deactivateAccount', {
    token: author.accessJwt,
    json: {},
  })
  await expect.poll(async () => (await visitor.get(path)).status).toBe(404)
})
