import { sql } from 'kysely'
import { beforeAll, describe, expect, it, vi } from 'vitest'
import { recordPath } from '#lib/features/profile/path.ts'
import { EXPLORE_TYPES } from '#lib/index/query/explore.ts'
import * as names from '#lib/network/lexicons/collections.ts'
import { uploadBlob } from '#sandbox/accounts.ts'
import { listPageRoutes } from '#server/pages/page-routes.ts'
import { answerWith, hangUp } from '../support/faults.ts'
import { linkTo, share } from '../support/files.ts'
import { follow, groupService } from '../support/groups.ts'
import { useIndex } from '../support/pages.ts'
import { plainImage } from '../support/photos.ts'
import { LABELER, useLabels } from '../support/privacy.ts'
import { activity, contributor, createdAt, write } from '../support/records.ts'
import { openServices } from '../support/services.ts'
import { useWorld } from '../support/use-world.ts'

const world = useWorld({ LABELER_DIDS: LABELER })
const { takeDown, restore } = useLabels(world)
const index = useIndex(world)
let stranger
let pictures = 0

beforeAll(async () => {
  stranger = await world.signedIn()
})

const newPng = () => plainImage(++pictures, 1).png().toBuffer()
const newBlob = async (account) =>
  uploadBlob(account, new Blob([await newPng()], { type: 'image/png' }))
const image = (blob) => ({ $type: 'org.hypercerts.defs#smallImage', image: blob })
const blobPath = ({ did }, blob, cid = blob.ref.$link) =>
  `/api/xrpc/com.atproto.sync.getBlob?${new URLSearchParams({ did, cid })}`
const linked = (account, blob) => ({
  $type: 'org.hypercerts.defs#uri',
  uri: account.pdsUrl + blobPath(account, blob).slice('/api'.length),
})
const textAt = async (path, browser = world.visitor()) => (await browser.get(path)).text

/** Through Signet, which puts the record in the index at once. */
async function save({ browser, did }, record, { repo = did, rkey = undefined } = {}) {
  const input = { repo, collection: record.$type, rkey, record: { createdAt, ...record } }
  const { status, body, text } = await browser.procedure('com.atproto.repo.createRecord', input)
  expect(status, text).toBe(200)
  const held = () =>
    world.visitor().post('/graphql', { query: `{ record(uri: "${body.uri}") { uri } }` })
  await vi.waitFor(async () => expect((await held()).text).toContain(`"uri":"${body.uri}"`), 10_000)
  return { uri: body.uri, cid: body.cid }
}

/** `public`, `private`, or the error. */
async function audienceOf(path, browser = world.visitor()) {
  const { status, headers, body } = await browser.get(path)
  return status === 200 ? headers['cache-control'].replace(/,.*/, '') : body.error
}

async function expectOwnerAlone(path, owner) {
  const browsers = [world.visitor(), stranger.browser, owner.browser]
  const outcomes = await Promise.all(browsers.map((browser) => audienceOf(path, browser)))
  expect([path, ...outcomes]).toEqual([path, 'TakenDown', 'TakenDown', 'private'])
}

describe('a takedown', () => {
  it('of an account keeps its pictures for its owner, until it is withdrawn', async () => {
    const owner = await world.signedIn()
    const blob = await newBlob(owner)
    const profile = {
      $type: names.CERTIFIED_PROFILE,
      avatar: image(blob),
      banner: linked(owner, blob),
    }
    await write(owner, profile, 'self')
    const { uri } = await write(owner, activity({ image: linked(owner, blob) }))
    const paths = [
      blobPath(owner, blob),
      `/api/profile/picture?actor=${owner.handle}&field=avatar`,
      `/api/profile/picture?actor=${owner.did}&field=banner`,
      `/api/records/picture?uri=${uri.replace(owner.did, owner.handle)}&field=image`,
    ]
    await takeDown(owner.did)
    for (const path of paths) await expectOwnerAlone(path, owner)
    await restore(owner.did)
    for (const path of paths) expect(await audienceOf(path)).toBe('public')
  })

  it('that cannot be looked up leaves nothing in a shared cache', async () => {
    const owner = await world.signedIn()
    const blob = await newBlob(owner)
    const { uri } = await write(owner, activity({ image: linked(owner, blob), held: blob }))
    const paths = [blobPath(owner, blob), `/api/records/picture?uri=${uri}&field=image`]
    const audiences = () => Promise.all(paths.map((path) => audienceOf(path)))
    expect(await audiences()).toEqual(['public', 'public'])
    const { services, deps } = await openServices({ ...world.settings, LOG_LEVEL: 'silent' })
    await deps.db
      .transaction()
      .execute(async (tx) => {
        await sql`lock table index_labels`.execute(tx)
        expect(await audiences()).toEqual(['private', 'private'])
      })
      .finally(() => services.close())
  })

  it('of an account leaves its owner their own lists, and takes its handle from what it signed', async () => {
    const [owner, author] = [await world.signedIn(), await world.signedIn()]
    await save(owner, activity({ title: 'Still mine' }))
    const work = await save(author, activity())
    const proof = (await owner.browser.post('/api/records/countersign', work)).body
    await author.browser.post('/api/records/attach', { ...work, proof: proof.uri })
    expect(await textAt(recordPath(work.uri))).toContain(owner.handle)
    await takeDown(owner.did)
    expect(await textAt(recordPath(work.uri))).not.toContain(owner.handle)
    expect(await textAt('/records', owner.browser)).toContain('Still mine')
  })

  it('is not got round by a host that fails only the lookup before the page', async () => {
    const owner = await world.newAccount()
    const { uri } = await write(owner, activity({ title: 'Hidden words' }))
    await takeDown(uri)
    let asked = 0
    world.faults.inject('one', `rkey=${uri.split('/').at(-1)}`, (request, response, pass) =>
      asked++ === 0 ? answerWith(503, {})(request, response) : pass(),
    )
    expect(await textAt(`${recordPath(uri)}/countersign`, stranger.browser)).not.toContain(
      'Hidden words',
    )
    expect(asked).toBe(1)
  })

  it('of a record covers its blobs and no others, in the index or not', async () => {
    const owner = await world.signedIn()
    const blobs = await Promise.all([1, 2, 3, 4].map(() => newBlob(owner)))
    const [indexed, unindexed, other, otherVersion] = blobs.map((blob) =>
      activity({ image: image(blob) }),
    )
    const first = await save(owner, indexed)
    await takeDown(first.uri)
    // More than are read from the host, so that the index alone knows of the first.
    for (let at = 0; at < 25; at++) await takeDown(`at://${owner.did}/${names.ACTIVITY}/gone${at}`)
    const second = await write(owner, unindexed)
    await takeDown(second.uri, second.cid)
    await save(owner, other)
    await takeDown((await save(owner, otherVersion)).uri, first.cid)

    for (const blob of blobs.slice(0, 2)) await expectOwnerAlone(blobPath(owner, blob), owner)
    for (const blob of blobs.slice(2)) {
      expect(await audienceOf(blobPath(owner, blob))).toBe('public')
    }
    const respelt = `b${blobs[0].ref.$link.slice(1).toUpperCase()}`
    expect(await audienceOf(blobPath(owner, blobs[0], respelt))).toBe('TakenDown')
  })

  it('of a profile leaves the handle, on its page, in its preview and in lists', async () => {
    const [owner, follower] = [await world.signedIn(), await world.signedIn()]
    const blob = await newBlob(owner)
    const profile = {
      $type: names.CERTIFIED_PROFILE,
      displayName: 'Rude Name',
      avatar: image(blob),
    }
    await takeDown((await write(owner, profile, 'self')).uri)
    await write(follower, follow(owner.did))
    for (const { did } of [owner, follower]) {
      const text = await textAt(`/profile/${did}`, stranger.browser)
      expect(text).toContain(owner.handle)
      expect(text).not.toMatch(new RegExp(`Rude Name|${blob.ref.$link}`))
    }
    await expectOwnerAlone(`/api/profile/picture?actor=${owner.did}&field=avatar`, owner)
    expect(await textAt(`/profile/${owner.did}`, owner.browser)).toContain('Rude Name (@')
  })

  it('of a member takes their name from the group’s lists, and from suggestions', async () => {
    const [owner, member] = [await world.signedIn(), await world.signedIn()]
    await write(member, { $type: names.CERTIFIED_PROFILE, displayName: 'Rude Member' }, 'self')
    const { repo } = await groupService(world.app).newGroup(owner, [[member, 'member']])
    await member.browser.post('/api/groups/accept', { repo })
    const paths = [
      `/groups/${repo}`,
      `/groups/${repo}/members`,
      `/api/suggestions?q=${member.handle}`,
    ]
    for (const path of paths) expect(await textAt(path, owner.browser)).toContain('Rude Member')
    await takeDown(member.did)
    for (const path of paths) expect(await textAt(path, owner.browser)).not.toContain('Rude Member')
  })

  it('of a group’s details takes them off its page', async () => {
    const owner = await world.signedIn()
    const { repo } = await groupService(world.app).newGroup(owner)
    await owner.browser.post('/api/groups/accept', { repo })
    const details = { $type: names.ORGANIZATION, organizationType: ['Rude kind'] }
    await takeDown((await save(owner, details, { repo, rkey: 'self' })).uri)
    expect(await textAt(`/groups/${repo}`)).not.toContain('Rude kind')
    expect(await textAt(`/groups/${repo}`, owner.browser)).toContain('Rude kind')
  })

  it('of a group voids the links that are out, and leaves its members their files', async () => {
    const [owner, invited] = [await world.signedIn(), await world.signedIn()]
    const { repo } = await groupService(world.app).newGroup(owner, [[invited, 'member']], {
      displayName: 'Rude Group',
    })
    await owner.browser.post('/api/groups/accept', { repo })
    const uploaded = await owner.browser.post(`/api/records/blob?repo=${repo}`, await newPng())
    await save(owner, activity({ image: image(uploaded.body.blob) }), { repo })
    const picture = blobPath({ did: repo }, uploaded.body.blob)
    const file = await share(owner, true, { repo })
    const early = await linkTo(world.visitor(), file)

    await takeDown(repo)
    await expectOwnerAlone(picture, owner)
    expect(await audienceOf(picture, invited.browser)).toBe('TakenDown')
    for (const link of [early, await linkTo(owner.browser, file, { as: 'manager' })]) {
      expect(await audienceOf(link)).toBe('TakenDown')
      expect(await audienceOf(link, owner.browser)).toBe('no-store')
    }
    expect(await textAt('/groups', owner.browser)).toContain('Rude Group')
    expect(await textAt('/groups', invited.browser)).not.toContain('Rude Group')
  })
})

describe('a Bluesky profile with !no-unauthenticated', () => {
  const WORDS = /Shy Name|Shy words/
  let shy, blob, profile, pages

  beforeAll(async () => {
    shy = await world.signedIn()
    const other = await world.signedIn()
    blob = await newBlob(shy)
    const labels = {
      $type: 'com.atproto.label.defs#selfLabels',
      values: [{ val: '!no-unauthenticated' }],
    }
    const fields = { displayName: 'Shy Name', description: 'Shy words', avatar: blob, labels }
    profile = await write(shy, { $type: names.BLUESKY_PROFILE, ...fields }, 'self')
    const { repo } = await groupService(world.app).newGroup(other, [[shy, 'member']])
    await shy.browser.post('/api/groups/accept', { repo })
    await save(shy, follow(other.did))
    const naming = await save(other, activity({ contributors: [contributor(shy.did)] }))
    const listing = await save(other, {
      $type: names.COLLECTION,
      title: 'People',
      items: [{ itemIdentifier: profile }],
    })
    pages = [
      `/profile/${shy.did}`,
      `/profile/${other.did}`,
      `/groups/${repo}`,
      `/explore?type=people&q=${shy.did}`,
      ...[naming, listing, profile].map(({ uri }) => recordPath(uri)),
    ]
  })

  it('is shown to those who are signed in, and to nobody else', async () => {
    for (const path of pages) {
      const [signedIn, signedOut] = [await textAt(path, stranger.browser), await textAt(path)]
      expect([path, WORDS.test(signedIn), WORDS.test(signedOut)]).toEqual([path, true, false])
      expect(signedOut).not.toContain(blob.ref.$link)
    }
    expect(await textAt(pages[0])).toContain(`<meta property="og:title" content="@${shy.handle}"`)
  })

  it('shows none of its work to signed-out visitors, on its page as a person or as a group', async () => {
    await save(shy, activity({ title: 'Shy work' }))
    await write(shy, { $type: names.ORGANIZATION }, 'self')
    await index.read(shy)
    for (const path of [`/profile/${shy.did}`, `/groups/${shy.did}`]) {
      await expect.poll(() => textAt(path, stranger.browser)).toContain('Shy work')
      expect(await textAt(path)).not.toContain('Shy work')
    }
  })

  it('keeps its picture from signed-out visitors and shared caches', async () => {
    for (const path of [
      blobPath(shy, blob),
      `/api/profile/picture?actor=${shy.did}&field=avatar`,
    ]) {
      expect(await audienceOf(path)).toBe('HiddenWhenSignedOut')
      expect(await audienceOf(path, stranger.browser)).toBe('private')
    }
  })

  it('gives way to a Certified profile', async () => {
    const changes = { displayName: 'Public Name' }
    expect((await shy.browser.post('/api/profile', { swap: null, changes })).status).toBe(200)
    expect(await textAt(pages[0])).toContain('Public Name')
    expect(await audienceOf(blobPath(shy, blob))).toBe('public')
  })
})

describe('an unlisted group', () => {
  let owner, person, group, work, values

  beforeAll(async () => {
    ;[owner, person] = [await world.signedIn(), await world.signedIn()]
    group = await groupService(world.app).newGroup(owner, [], { handle: 'quiet' })
    const { repo } = group
    await owner.browser.post('/api/groups/accept', { repo })
    await save(owner, { $type: names.ORGANIZATION, visibility: 'unlisted' }, { repo, rkey: 'self' })
    work = await save(
      owner,
      activity({ title: 'Quiet work', contributors: [contributor(person.did)] }),
      { repo },
    )
    const project = {
      $type: names.COLLECTION,
      title: 'Quiet project',
      items: [{ itemIdentifier: work }],
    }
    await save(owner, project, { repo })
    await save(owner, follow(person.did), { repo })
    await write(person, follow(repo))
    const [collection, rkey] = work.uri.split('/').slice(3)
    values = {
      actor: repo,
      group: repo,
      collection,
      rkey,
      file: (await share(owner, true, { repo })).id,
    }
  })

  it('is in no list or search', async () => {
    const searches = EXPLORE_TYPES.flatMap((type) =>
      ['', '&q=quiet', `&names=${person.did}`].map((more) => `/explore?type=${type}${more}`),
    )
    for (const path of [...searches, `/profile/${person.did}`]) {
      const text = await textAt(path)
      expect([path, text.includes(group.handle) || text.includes(group.repo)]).toEqual([
        path,
        false,
      ])
    }
    const suggest = async (typed) =>
      (await person.browser.get(`/api/suggestions?q=${typed}`)).body.people
    expect([await suggest('qui'), await suggest('quiet')]).toEqual([[], []])
    expect(await suggest(group.handle)).toMatchObject([{ did: group.repo }])
  })

  it('keeps its own pages, its notifications and its place in GraphQL', async () => {
    expect(await textAt(recordPath(work.uri))).toContain('Quiet project')
    expect(await textAt('/notifications', person.browser)).toContain('Quiet work')
    const query = `{ orgHypercertsClaimActivity(authors: ["${group.repo}"]) { edges { node { title } } } }`
    expect((await world.visitor().post('/graphql', { query })).text).toContain('Quiet work')
  })

  it('says noindex on every page, and other accounts’ pages do not', async () => {
    const routes = listPageRoutes('src/app').filter(({ params }) => params.length > 0)
    for (const { route } of routes) {
      const { headers } = await owner.browser.get(
        route.replace(/\[(\w+)\]/g, (_all, name) => values[name]),
      )
      expect([route, headers['x-robots-tag']]).toEqual([route, 'noindex'])
    }
    expect(await textAt(recordPath(work.uri))).toContain('<meta name="robots" content="noindex"')
    const { headers, text } = await world
      .visitor()
      .get(`/profile/${person.did}`, { 'x-signet-unlisted': 'yes' })
    expect([headers['x-robots-tag'], text.includes('noindex')]).toEqual([undefined, false])
  })

  it('says so from the index while its host does not answer', async () => {
    await using stack = new AsyncDisposableStack()
    const visitor = world.visitor().at(await world.startReplica(stack))
    world.faults.inject('one', names.ORGANIZATION, hangUp)
    expect((await visitor.get(recordPath(work.uri))).headers['x-robots-tag']).toBe('noindex')
  })
})
