import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { TID } from '@atproto/common-web'
import { describe, expect, it } from 'vitest'
import { evictGuests } from '#lib/index/store/guests.ts'
import * as C from '#lib/network/lexicons/collections.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { callPds, putRecord } from '#sandbox/accounts.ts'
import {
  answer,
  award,
  badge,
  measurement,
  project,
  receipt,
  response,
  review,
} from '../support/backing.ts'
import { answerWith } from '../support/faults.ts'
import { mainOf, recordPage, sectionOf, textOf, useIndex, viewAnew } from '../support/pages.ts'
import { activity, contributor, createdAt, remove, write, writeMany } from '../support/records.ts'
import { madeUpDid } from '../support/streams.ts'
import { useWorld } from '../support/use-world.ts'
import { Visitor } from '../support/visitor.ts'

const world = useWorld()
const index = useIndex(world)

const view = (path, browser = world.visitor()) => viewAnew(browser, path)
const read = async (path, browser = undefined) => mainOf(await view(path, browser))
const profilePage = ({ handle }) => `/profile/${handle}`
const setName = (account, displayName) =>
  write(account, { $type: C.CERTIFIED_PROFILE, displayName }, 'self')
const stall = () => undefined

async function create({ browser, did }, record, repo = did) {
  const input = { repo, collection: record.$type, record: { createdAt, ...record } }
  const { status, body } = await browser.procedure('com.atproto.repo.createRecord', input)
  expect(status, JSON.stringify(body)).toBe(200)
  return { uri: body.uri, cid: body.cid }
}

/** As if a minute had passed since a page last showed them. */
const letMinutePass = ({ did }) =>
  index.rows`
    update index_accounts set viewed_at = viewed_at - interval '61 seconds' where did = ${did}
    returning note_change(array[did])`
const queued = async ({ did }) =>
  (await index.rows`select from index_backfills where did = ${did}`).length
const runCheck = ({ did }) => index.services.indexer.readNow(did, 'subject').catch(() => undefined)

describe('an account that the index lacks', () => {
  it('is read for its first page, with those who answered it, and is listed nowhere', async () => {
    const [author, named] = [await world.newAccount(), await world.newAccount('two')]
    await setName(author, 'Quillwort Trust')
    await putRecord(named, C.BLUESKY_PROFILE, 'self', { displayName: 'From Bluesky' })
    const claim = await write(
      author,
      activity({ title: 'Quillwort beds', contributors: [contributor(named.did)] }),
    )
    await write(named, answer(claim))
    await write(author, measurement([claim]))

    const page = await view(recordPage(claim))
    expect(textOf(sectionOf(page, 'contributors'))).toMatch(/From Bluesky .* Confirmed/)
    expect(textOf(sectionOf(page, 'measurement'))).toContain('Self-reported')
    expect(mainOf(page)).toContain('includes this exact record')
    expect(await read(profilePage(author))).toMatch(/Quillwort Trust.*Quillwort beds/)

    for (const query of ['q=quillwort', 'type=all', 'type=people', `by=${author.did}`]) {
      expect(await read(`/explore?${query}`)).not.toContain('Quillwort')
    }
    const query = `{ records(authors: ["${author.did}"]) { totalCount } account(did: "${author.did}") { handle } }`
    expect((await world.visitor().post('/graphql', { query })).body.data).toEqual({
      records: { totalCount: 0 },
      account: { handle: null },
    })

    await world.visitor().signIn(author.handle)
    expect(await read('/explore?q=quillwort')).toContain('Quillwort beds')
  })

  it('shows the badges that it accepted from issuers whom the index lacks too', async () => {
    const [holder, issuer] = [await world.newAccount(), await world.newAccount('two')]
    const given = await write(issuer, award(await write(issuer, badge('Audited')), holder))
    await write(holder, response(given, 'accepted'))
    expect(textOf(sectionOf(await view(profilePage(holder)), 'badge'))).toMatch(
      /Audited .*Confirmed/,
    )
  })

  it('is an outage, and never an empty profile, while its host is down', async () => {
    const account = await world.newAccount('two')
    await setName(account, 'Back soon')
    world.faults.inject('two', '/xrpc/com.atproto.sync', answerWith(503, 'Down'))
    for (let time = 0; time < 2; time++) {
      expect((await view(`/profile/${account.did}`)).status).toBe(503)
    }
    world.faults.clear()
    expect(await read(`/profile/${account.did}`)).toContain('Back soon')
  })

  it('leaves no row behind if nobody has its DID', async () => {
    const did = madeUpDid('nobody')
    expect((await view(`/profile/${did}`)).status).toBe(404)
    expect(await index.rows`select from index_accounts where did = ${did}`).toEqual([])
  })

  it('is kept within limits, says so, and still has a page for each record', async () => {
    const account = await world.newAccount()
    const oldest = await write(account, activity({ title: 'The oldest' }))
    const { recordsPerCollection } = LIMITS.guests
    for (let made = 0; made <= recordsPerCollection; made += 200) {
      await writeMany(
        account,
        Array.from({ length: 200 }, () => activity({ createdAt })),
      )
    }
    await expect
      .poll(() => read(profilePage(account)))
      .toContain('only its newest records are shown')
    const held = await index.rows`select from index_records where did = ${account.did}`
    expect(held).toHaveLength(recordsPerCollection)
    expect(await read(recordPage(oldest))).toContain('The oldest')

    await index.read(account)
    await expect
      .poll(async () => (await runCheck(account), read(profilePage(account))))
      .toContain('1,201 in all')
    expect(await read(profilePage(account))).not.toContain('only its newest')
  })

  it('is charged for the rows that its records unfold into', async () => {
    const account = await world.newAccount()
    const contributors = Array(1000).fill({})
    await writeMany(
      account,
      Array.from({ length: 20 }, () => activity({ contributors, createdAt })),
    )
    await expect
      .poll(() => read(profilePage(account)))
      .toContain('only its newest records are shown')
    const [{ count }] =
      await index.rows`select count(*)::int from index_edges where author = ${account.did}`
    expect(count).toBeLessThan(15_000)
  })

  it('is evicted whole when the store is full, the one seen longest ago first', async () => {
    const [old, recent, member] = [
      await world.newAccount(),
      await world.newAccount(),
      await world.newAccount(),
    ]
    for (const account of [member, old, recent]) {
      await write(account, review(await write(account, activity())))
      await view(profilePage(account))
    }
    await index.read(member)
    const holders = async () => {
      const rows = await index.rows`
        select did from index_accounts union all select did from index_records union all select author from index_edges`
      return [old, recent, member].map(({ did }) => rows.some((row) => row.did === did))
    }
    await evictGuests(index.db, { accounts: 1, bytes: 2 ** 30 })
    expect(await holders()).toEqual([false, true, true])
    await evictGuests(index.db, { accounts: 100, bytes: 100 })
    expect(await holders()).toEqual([false, false, true])
    expect(await read(profilePage(old))).toContain('Planting')
  })

  it('stays out once it is purged, also after an eviction, and its owner can still reach their records', async () => {
    const account = await world.newAccount()
    const claim = await write(account, activity({ title: 'Unwanted' }))
    await view(recordPage(claim))
    await index.services.admin.purge(account.did)
    await evictGuests(index.db, { accounts: 0, bytes: 0 })

    for (const path of [profilePage(account), `/profile/${account.did}`, recordPage(claim)]) {
      const page = await view(path)
      expect([page.status, page.text.includes('Unwanted')]).toEqual([404, false])
    }
    const browser = await world.visitor().signIn(account.handle)
    expect(await read(`/records?collection=${C.ACTIVITY}`, browser)).toContain('Unwanted')
    expect(await index.rows`select from index_records where did = ${account.did}`).toEqual([])
  })
})

describe('an account that the index holds', () => {
  async function seed() {
    const [author, reviewer] = [await world.newAccount(), await world.newAccount('two')]
    await setName(author, 'Shore Trust')
    await setName(reviewer, 'Coastal Audit')
    const claim = await write(
      author,
      activity({ title: 'Seagrass', contributors: [contributor(reviewer.did)] }),
    )
    const reviewed = await write(reviewer, review(claim, { summary: 'Counted on site' }))
    const whole = await write(author, project([claim]))
    await index.read(author, reviewer)
    const paths = [profilePage(author), recordPage(claim), recordPage(whole)]
    return { author, reviewer, claim, reviewed, paths }
  }

  it('costs no host a request, and so its pages are whole while every host hangs', async () => {
    const { paths, claim } = await seed()
    const seen = world.faults.watch()
    for (const part of ['one', 'two', 'plc']) world.faults.inject(part, '', stall)
    for (const path of [...paths, '/explore']) expect((await view(path)).status).toBe(200)
    expect(await read(recordPage(claim))).toMatch(/Counted on site.*as of/)
    expect(seen('')).toEqual([])
  })

  it.each(['one', 'plc'])('says how old its copy is once %s is found to be down', async (part) => {
    const { author, paths } = await seed()
    world.faults.inject(part, '', answerWith(503, 'Down'))
    await runCheck(author)
    for (const path of paths) {
      expect(await read(path)).toMatch(
        /cannot be reached right now. You are seeing a copy from .* UTC.*Seagrass/,
      )
    }
    world.faults.clear()
    await runCheck(author)
    expect(await read(paths[0])).not.toContain('cannot be reached')
  })

  it('is checked in the background at most once a minute, and then shows what other apps changed', async () => {
    const { author, reviewer, claim, reviewed } = await seed()
    for (const account of [author, reviewer]) await letMinutePass(account)
    await view(recordPage(claim))
    for (const account of [author, reviewer]) {
      expect(await queued(account)).toBe(1)
      await runCheck(account)
    }
    await remove(reviewer, reviewed.uri)
    expect(await read(recordPage(claim))).toContain('Counted on site')
    expect(await queued(reviewer)).toBe(0)

    await using stack = new AsyncDisposableStack()
    await world.startReplica(stack, { INDEX_JOBS_IN_APP: 'true' })
    await letMinutePass(reviewer)
    await expect.poll(() => read(recordPage(claim))).not.toContain('Counted on site')
  })

  it('is checked when a total rests on it, though the page does not show it', async () => {
    const { author, claim } = await seed()
    const funder = await world.newAccount()
    await write(funder, answer(await write(author, receipt(funder, author, claim))))
    await index.read(author, funder)
    await letMinutePass(funder)
    expect(await read(recordPage(claim))).not.toContain(funder.handle)
    await expect.poll(() => queued(funder)).toBe(1)
  })

  it('is not checked while a stream that carries it is up', async () => {
    const { author } = await seed()
    await index.rows`
      insert into index_streams (name, is_connected, held_until) values ('firehose sample', true, now() + interval '1 hour')`
    await index.rows`update index_accounts set streams = '{firehose sample}' where did = ${author.did}`
    await letMinutePass(author)
    await view(profilePage(author))
    expect(await queued(author)).toBe(0)

    await index.rows`update index_streams set is_connected = false`
    await letMinutePass(author)
    await view(profilePage(author))
    expect(await queued(author)).toBe(1)
  })

  it('has a page at once for a record that another app has just written', async () => {
    const { author, reviewer } = await seed()
    const fresh = await write(author, activity({ title: 'Just now' }))
    expect(await read(recordPage(fresh))).toContain('Just now')
    expect((await view(`/records/${author.did}/${C.ACTIVITY}/${TID.nextStr()}`)).status).toBe(404)

    const unseen = await write(author, activity({ title: 'Only linked' }))
    const linking = await write(reviewer, review(unseen))
    expect(await read(recordPage(linking))).toContain('Only linked')
  })

  it('is gone from every page once it is found deactivated, and comes back', async () => {
    const { reviewer, claim, reviewed, paths } = await seed()
    const setActive = async (name) => {
      await callPds(reviewer.pdsUrl, `com.atproto.server.${name}Account`, {
        token: reviewer.accessJwt,
        json: name === 'deactivate' ? {} : undefined,
      })
      await runCheck(reviewer)
    }
    await setActive('deactivate')
    for (const path of [...paths, `/explore?type=all&by=${reviewer.did}`]) {
      expect(await read(path)).not.toMatch(
        new RegExp(`Counted on site|Coastal Audit|${reviewer.handle}`),
      )
    }
    for (const path of [`/profile/${reviewer.did}`, recordPage(reviewed)]) {
      expect((await view(path)).status).toBe(404)
    }

    await setActive('activate')
    expect(await read(recordPage(claim))).toContain('Counted on site')
  })
})

describe('one’s own write', () => {
  it('shows on the very next page, on another replica', async () => {
    await using stack = new AsyncDisposableStack()
    const replica = await world.startReplica(stack)
    const me = await world.signedIn()
    const there = me.browser.at(replica)
    await view(profilePage(me), there)

    const claim = await create(me, activity({ title: 'First draft' }))
    expect(await read(recordPage(claim), there)).toMatch(/First draft.*includes this exact record/)
    expect(await read('/records', there)).toContain('First draft')
    const at = { repo: me.did, collection: C.ACTIVITY, rkey: claim.uri.split('/').at(-1) }
    await me.browser.procedure('com.atproto.repo.putRecord', {
      ...at,
      record: activity({ title: 'Final', createdAt }),
    })
    expect(await read(profilePage(me), there)).toContain('Final')
    await me.browser.procedure('com.atproto.repo.deleteRecord', at)
    expect((await view(recordPage(claim), there)).status).toBe(404)

    await me.browser.procedure('com.atproto.identity.updateHandle', { handle: 'renamed.test' })
    expect(await read(`/profile/${me.did}`, there)).toContain('@renamed.test')
  })
})

describe('lists', () => {
  /** Follows a section's links to its end, and gives all the pages of records that it listed. */
  async function listAll(path, anchor) {
    const found = []
    let section = sectionOf(await view(path), anchor)
    for (let next = /href="([^"]*list=[^"#]*)/.exec(section)[1]; next;) {
      section = sectionOf(await view(next.replaceAll('&amp;', '&')), anchor)
      found.push(...section.match(/<li/g))
      next = /href="([^"#]*)[^"]*" rel="next"/.exec(section)?.[1]
    }
    return found.length
  }

  it('have totals, and pages that reach every row', async () => {
    const author = await world.newAccount()
    const contributors = Array.from({ length: 130 }, (_one, at) => contributor(`Volunteer ${at}`))
    const claim = await write(author, activity({ contributors }))
    await writeMany(
      author,
      Array.from({ length: 120 }, (_one, at) => ({
        ...measurement([claim], String(at)),
        createdAt,
      })),
    )
    await writeMany(
      author,
      Array.from({ length: 60 }, () => activity({ createdAt })),
    )
    await index.read(author)

    const page = await view(recordPage(claim))
    expect(textOf(sectionOf(page, 'measurement'))).toMatch(/120 in all.*Show all 120/)
    expect(await listAll(recordPage(claim), 'measurement')).toBe(120)
    expect(await listAll(profilePage(author), 'work')).toBe(61)
    expect(await read(`${recordPage(claim)}?list=contributors&cursor=100`)).toMatch(
      /130 in all.*Volunteer 100 .*Volunteer 129 /,
    )
    expect(await read(`${recordPage(claim)}?list=measurement&cursor=nonsense`)).toContain(
      'Planting',
    )
  })

  it('count a follower once, however often they follow', async () => {
    const [account, fan] = [await world.newAccount(), await world.newAccount()]
    for (let time = 0; time < 2; time++) await write(fan, { $type: C.FOLLOW, subject: account.did })
    await index.read(account, fan)
    expect(textOf(sectionOf(await view(profilePage(account)), 'followers'))).toContain('1 in all')
    expect(textOf(sectionOf(await view(profilePage(fan)), 'following'))).toContain('1 in all')
  })

  it('cost a number of queries that does not grow with them', async () => {
    await using stack = new AsyncDisposableStack()
    const database = new URL(world.settings.DATABASE_URL)
    let queries = 0
    const relay = createServer((client) => {
      const server = connect(Number(database.port), database.hostname)
      client.on(
        'data',
        (chunk) => (queries += Number(/index_(records|accounts|edges)/.test(chunk.toString()))),
      )
      for (const [from, to] of [
        [client, server],
        [server, client],
      ]) {
        from.on('error', () => to.destroy()).pipe(to)
      }
    }).listen(0, '127.0.0.1')
    stack.defer(() => void relay.close())
    await once(relay, 'listening')
    const DATABASE_URL = Object.assign(new URL(database), { port: relay.address().port }).href
    const visitor = new Visitor(await world.startReplica(stack, { DATABASE_URL }))

    const authors = []
    for (let count = 0; count < 12; count++) authors.push(await world.newAccount())
    async function costWith(others, each) {
      const author = await world.newAccount()
      const claim = await write(
        author,
        activity({ contributors: others.map(({ did }) => contributor(did)) }),
      )
      for (const other of others) {
        const records = [
          review(claim),
          measurement([claim]),
          receipt(other, author, claim),
          { $type: C.FOLLOW, subject: author.did },
        ]
        await writeMany(
          other,
          Array(each)
            .fill(records)
            .flat()
            .map((record) => ({ ...record, createdAt })),
        )
      }
      await index.read(author, ...others)
      const costs = []
      for (const path of [`${recordPage(claim)}?list=review`, profilePage(author)]) {
        const tries = []
        for (let time = 0; time < 3; time++) {
          queries = 0
          await view(path, visitor)
          tries.push(queries)
        }
        costs.push(Math.min(...tries))
      }
      return costs
    }
    const [few, many] = [await costWith(authors.slice(0, 1), 1), await costWith(authors, 5)]
    expect(few[0]).toBeGreaterThan(0)
    // A list that is longer than its first page is also counted, and rows that arrive apart are asked for apart.
    for (const at of [0, 1]) expect(many[at]).toBeLessThanOrEqual(few[at] + 6)
  })
})

describe('a status', () => {
  it('is the same on the claim, the project, the profile, its own page, Explore and the inbox', async () => {
    const [author, funder] = [await world.signedIn(), await world.signedIn()]
    const claim = await create(author, activity())
    const whole = await create(author, project([claim]))
    const paid = await create(funder, receipt(funder, author, claim))
    const statuses = async () => {
      const paths = [
        recordPage(claim),
        recordPage(whole),
        profilePage(author),
        recordPage(paid),
        `/explore?type=all&by=${funder.did}`,
        '/notifications',
      ]
      const pages = await Promise.all(paths.map((path) => view(path, author.browser)))
      return pages.map(({ text }) => /data-status="(\w+)"/.exec(text)?.[1])
    }
    expect(await statuses()).toEqual(Array(6).fill('waiting'))

    await author.browser.post('/api/records/answer', { ...paid, isYes: true })
    expect(await statuses()).toEqual(Array(6).fill('confirmed'))
    expect(await read(recordPage(whole))).toContain('5,000 EUR confirmed by both sides')

    await author.browser.post('/api/records/answer', { ...paid, isYes: false })
    expect(await statuses()).toEqual(Array(6).fill('disputed'))
    expect(await read(recordPage(whole))).not.toContain('confirmed by both sides')
  })
})

describe('what is addressed to a group', () => {
  it('reaches its owner and its admins, who answer as the group and read it each for themselves', async () => {
    const [owner, admin, invited, member, funder] = await Promise.all(
      [1, 2, 3, 4, 5].map(() => world.signedIn()),
    )
    const { groupDid: repo } = (
      await owner.browser.post('/api/groups', { handle: 'reefs', displayName: 'Reef Watch' })
    ).body
    for (const [{ did }, role] of [
      [admin, 'admin'],
      [invited, 'admin'],
      [member, 'member'],
    ]) {
      await owner.browser.procedure('app.certified.group.member.add', {
        repo,
        memberDid: did,
        role,
      })
    }
    for (const { browser } of [admin, member]) await browser.post('/api/groups/accept', { repo })
    const paid = await create(
      funder,
      receipt(funder, { did: repo }, await create(owner, activity(), repo)),
    )

    const inboxOf = ({ browser }) => read('/notifications', browser)
    const hears = async (person) =>
      /For Reef Watch .*A funding receipt names your group/.test(await inboxOf(person))
    expect(await Promise.all([owner, admin, invited, member, funder].map(hears))).toEqual([
      true,
      true,
      false,
      false,
      false,
    ])
    expect((await view('/notifications', admin.browser)).text).toContain(
      `/api/records/answer?repo=${encodeURIComponent(repo)}`,
    )

    await admin.browser.post('/api/notifications/read', { until: new Date().toISOString() })
    expect(
      [await inboxOf(admin), await inboxOf(owner)].map((text) => /\bNew\b/.test(text)),
    ).toEqual([false, true])

    await admin.browser.post(`/api/records/answer?repo=${repo}`, { ...paid, isYes: true })
    expect(await inboxOf(owner)).toContain('Confirmed')

    await owner.browser.post('/api/mutes', { subject: funder.did, isMuted: true })
    await owner.browser.procedure('app.certified.group.role.set', {
      repo,
      memberDid: admin.did,
      role: 'member',
    })
    expect(await Promise.all([owner, admin].map(hears))).toEqual([false, false])
  })
})
