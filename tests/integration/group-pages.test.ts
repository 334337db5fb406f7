import Papa from 'papaparse'
import { beforeAll, describe, expect, it } from 'vitest'
import { LINK } from '#lib/core/wallet/collections.ts'
import { NSID } from '#lib/features/groups/names.ts'
import { LOCATION, MEMBERSHIP, ORGANIZATION } from '#lib/network/lexicons/collections.ts'
import { PASSWORD, putRecord } from '#sandbox/accounts.ts'
import { signLink } from '#sandbox/wallets.ts'
import { stopProcess } from '../../scripts/app-process.ts'
import { startApp } from '../support/app.ts'
import { startFront } from '../support/group-front.ts'
import { follow, groupService, outcome } from '../support/groups.ts'
import { createDidWebAccount } from '../support/identities.ts'
import { store } from '../support/index-writes.ts'
import { useIndex } from '../support/pages.ts'
import { createdAt, FOLLOW, PROFILE, storedRecords } from '../support/records.ts'
import { madeUpDid, put } from '../support/streams.ts'
import { useWorld } from '../support/use-world.ts'
import { Visitor } from '../support/visitor.ts'
import { newKey } from '../support/wallets.ts'

const world = useWorld({ INDEX_JOBS_IN_APP: 'true' })
const index = useIndex(world)
const textOf = async (browser, path, tag = 'main') =>
  new RegExp(`<${tag}.*</${tag}>`, 's')
    .exec((await browser.get(path)).text)[0]
    .replace(/<!--.*?-->/g, '')
    .replace(/<[^>]+>/g, ' ')
    .replace(/\s+/g, ' ')
const inGroup = (did) => ({ did, pdsUrl: world.network.one.url })
let serial = 0

async function signedInAt(app, host) {
  const account = await world.newAccount(host)
  return { ...account, browser: await new Visitor(app).signIn(account.handle) }
}

async function newGroup(owner, members = []) {
  const { body } = await owner.browser.post('/api/groups', {
    handle: `team${++serial}`,
    displayName: `Team ${serial}`,
  })
  for (const [{ did }, role] of members) {
    await owner.browser.procedure(NSID.addMember, { repo: body.groupDid, memberDid: did, role })
  }
  return { repo: body.groupDid, handle: body.handle, path: `/groups/${body.groupDid}` }
}

describe.each(['built-in', 'outside'])('with the %s service', (kind) => {
  const isBuiltIn = kind === 'built-in'
  let app, owner, member

  beforeAll(async () => {
    const stack = new AsyncDisposableStack()
    app = isBuiltIn ? world.app : await startFront(stack, world)
    ;[owner, member] = [await signedInAt(app, 'one'), await signedInAt(app, 'two')]
    return () => stack.disposeAsync()
  })

  it('a person is invited, accepts once, writes as the group, and leaves', async () => {
    const { repo, handle, path } = await newGroup(owner, [[member, 'member']])
    expect(await storedRecords(inGroup(repo), PROFILE)).toMatchObject([
      { value: { displayName: `Team ${serial}` } },
    ])
    expect(await storedRecords(owner, MEMBERSHIP)).toMatchObject([
      { value: { groupDid: repo, role: 'owner' } },
    ])
    expect(await textOf(member.browser, '/groups')).toMatch(
      new RegExp(`Invitations .*${handle} · Invited as a member`),
    )
    expect(await textOf(owner.browser, `${path}/members`)).toMatch(
      new RegExp(`${member.handle} Added .*? Invited Member`),
    )

    await Promise.all([1, 2].map(() => member.browser.post('/api/groups/accept', { repo })))
    expect(await storedRecords(member, MEMBERSHIP)).toMatchObject([
      { value: { groupDid: repo, role: 'member' } },
    ])
    const write = (input) =>
      member.browser.procedure('com.atproto.repo.createRecord', {
        repo: handle,
        collection: FOLLOW,
        record: follow(repo),
        ...input,
      })
    expect((await write()).body.uri).toContain(repo)
    expect(outcome(await write({ record: {} }))).toBe('400 InvalidRecord')
    const upload = await member.browser.post(
      `/api/xrpc/com.atproto.repo.uploadBlob?repo=${repo}`,
      Buffer.from('text'),
      { 'content-type': 'text/plain' },
    )
    expect(upload.body.blob.size).toBe(4)
    expect(await textOf(owner.browser, `${path}/audit`)).toContain(
      `${member.handle} published a record: Follow`,
    )

    expect(outcome(await owner.browser.post('/api/groups/leave', { repo }))).toBe(
      '400 CannotRemoveOwner',
    )
    expect(await storedRecords(owner, MEMBERSHIP)).toHaveLength(1)
    expect(outcome(await member.browser.post('/api/groups/leave', { repo }))).toBe(200)
    expect(await storedRecords(member, MEMBERSHIP)).toEqual([])
    expect([
      outcome(await write()),
      outcome(await member.browser.post('/api/groups/accept', { repo })),
    ]).toEqual(['403 NotOwnRepo', '403 Forbidden'])
  })

  it('only admins edit the profile and link wallets', async () => {
    const { repo, path } = await newGroup(owner, [[member, 'member']])
    const [{ cid: swap }] = await storedRecords(inGroup(repo), PROFILE)
    const { signed } = await signLink(newKey(), repo)
    const edit = ({ browser }) =>
      Promise.all([
        browser.post(`/api/profile?repo=${repo}`, { swap, changes: { displayName: 'Renamed' } }),
        browser.post(`/api/groups/organization?repo=${repo}`, {
          swap: null,
          changes: { organizationType: ['charity'] },
        }),
        browser.post(`/api/wallets?repo=${repo}`, signed),
      ])
    expect((await edit(member)).map(outcome)).toEqual(Array(3).fill('403 Forbidden'))
    expect((await edit(owner)).map(outcome)).toEqual([200, 200, 200])
    expect(await textOf(new Visitor(app), path)).toMatch(/Renamed .* charity .* Verified wallet/)
    expect(await storedRecords(owner, LINK)).toEqual([])
  })

  it('editors follow the switcher, until the person is removed', async () => {
    const { repo, handle } = await newGroup(owner, [[member, 'admin']])
    await member.browser.post('/api/acting-as', { did: repo })
    expect(await textOf(member.browser, '/', 'header')).toContain(`Acting as group Team ${serial}`)
    for (const page of ['profile', 'wallet']) {
      expect(await textOf(member.browser, `/settings/${page}`)).toContain(
        `acting as the group ${handle}`,
      )
    }

    const next = await new Visitor(app, new Map(member.browser.cookies)).signIn(owner.handle)
    expect(await textOf(next, '/', 'header')).not.toContain('Acting as group')
    member.browser = await new Visitor(app).signIn(member.handle)
    await member.browser.post('/api/acting-as', { did: repo })
    await owner.browser.procedure(NSID.removeMember, { repo, memberDid: member.did })
    await member.browser.get('/groups')
    expect((await member.browser.get('/settings/profile')).text).not.toMatch(/acting as the group/)
  })

  it('an unknown group signs nobody out, and what the service lacks is hidden', async () => {
    const { repo, path } = await newGroup(owner)
    expect(outcome(await owner.browser.query(NSID.listMembers, { repo: member.did }))).toBe(
      '404 GroupNotFound',
    )
    expect(await textOf(owner.browser, `/groups/${member.did}/members`)).toContain(
      'You are not a member',
    )
    expect((await owner.browser.whoAmI()).status).toBe(200)

    const settings = await textOf(owner.browser, `${path}/settings`)
    expect(settings).toMatch(/Transfer the group .* Delete the group/)
    expect(
      ['Recovery key', 'Change handle', 'app password'].map((words) => settings.includes(words)),
    ).toEqual(Array(3).fill(isBuiltIn))
    expect(outcome(await owner.browser.query(NSID.describe, { repo }))).toBe(
      isBuiltIn ? 200 : '501 MethodNotImplemented',
    )
    for (const name of ['register', 'createRecord', 'setOwner']) {
      expect(outcome(await owner.browser.procedure(NSID[name], { repo }))).toBe(
        '403 MethodNotAllowed',
      )
    }
    await owner.browser.procedure(NSID.createKey, {
      repo,
      name: '<i>robot</i>',
      scopes: ['repo:*'],
    })
    expect(await textOf(owner.browser, `${path}/keys`)).toContain('&lt;i&gt;robot&lt;/i&gt;')
  })

  it('an account is imported with its own password, of which only an app password is kept', async () => {
    const account = await world.newAccount('two')
    const appPasswords = () =>
      world.network.two.pds.ctx.accountManager.listAppPasswords(account.did)
    const adopt = async (password) =>
      outcome(
        await owner.browser.post('/api/groups/import', { actor: `@${account.handle}`, password }),
      )
    expect([await adopt('wrong'), await adopt(PASSWORD), await adopt(PASSWORD)]).toEqual([
      '401 InvalidAppPassword',
      200,
      '409 GroupAlreadyRegistered',
    ])
    expect(await appPasswords()).toHaveLength(1)

    expect((await owner.browser.post('/api/groups/delete', { repo: account.did })).body).toEqual({
      groupDid: account.did,
    })
    expect(
      (await storedRecords(owner, MEMBERSHIP)).map(({ value }) => value.groupDid),
    ).not.toContain(account.did)
  })

  it('the audit log is exported whole, with cells that stay text', async () => {
    const { repo } = await newGroup(owner, [[member, 'member']])
    const rkeys = ['-1', '1e5', '007', '2024-01-02', 'true', 'sep-2']
    const writes = [...rkeys, ...Array.from({ length: 110 }, (_, at) => `key${at}`)].map(
      (rkey) => ({
        $type: 'com.atproto.repo.applyWrites#create',
        collection: FOLLOW,
        rkey,
        value: follow(repo),
      }),
    )
    await groupService(world.app).must(owner, 'applyWrites', { repo, writes })

    const { headers, text } = await owner.browser.get(
      `/api/groups/audit?repo=${repo}&collection=${FOLLOW}`,
    )
    expect([headers['content-disposition'], text[0]]).toEqual([
      'attachment; filename="audit-log.csv"',
      '\ufeff',
    ])
    const { data } = Papa.parse(text, { header: true, skipEmptyLines: true })
    expect(
      data
        .map(({ rkey }) => rkey)
        .reverse()
        .slice(0, 7),
    ).toEqual([...rkeys.map((rkey) => `'${rkey}`), 'key0'])
    expect(data).toHaveLength(116)
    expect(outcome(await member.browser.get(`/api/groups/audit?repo=${repo}`))).toBe(
      '403 Forbidden',
    )
  })
})

it('says that an outside service is down, and keeps the session and the chosen group', async () => {
  await using stack = new AsyncDisposableStack()
  const service = await startApp(stack, world.settings)
  const owner = await signedInAt(await startFront(stack, world, service))
  const { repo } = await newGroup(owner)
  await owner.browser.post('/api/acting-as', { did: repo })
  await stopProcess(service.child, 'SIGKILL')

  for (const path of ['/groups', '/settings/profile']) {
    expect(await textOf(owner.browser, path)).toContain('is not answering right now')
  }
  expect(await textOf(owner.browser, '/', 'header')).toContain('Acting as group')
  expect((await owner.browser.whoAmI()).status).toBe(200)
})

describe('the public page', () => {
  it('lists only members who accepted, in any app, and nobody who merely says so', async () => {
    await using stack = new AsyncDisposableStack()
    const owner = await world.signedIn()
    const [elsewhere, invited, impostor] = [
      await world.newAccount('two'),
      await world.newAccount(),
      await world.newAccount(),
    ]
    const web = await createDidWebAccount(stack, world.network.one, 'webmember.test')
    const { repo, path } = await newGroup(owner, [
      [elsewhere, 'admin'],
      [invited, 'member'],
      [web, 'member'],
    ])
    for (const account of [elsewhere, impostor]) {
      await putRecord(account, MEMBERSHIP, 'early-key', {
        groupDid: repo,
        role: 'owner',
        joinedAt: new Date().toISOString(),
      })
    }
    await world.visitor().signIn(impostor.handle)
    await (await world.visitor().signIn(web.handle)).post('/api/groups/accept', { repo })

    const { text } = await world.visitor().get(path)
    const listed = (await textOf(world.visitor(), path)).match(/@\S+ (Owner|Admin|Member)\b/g)
    expect(listed.sort()).toEqual(
      [`@${owner.handle} Owner`, `@${elsewhere.handle} Admin`, '@webmember.test Member'].sort(),
    )
    expect(text).not.toMatch(new RegExp(`${invited.did}|${invited.handle}|${impostor.did}`))
    expect((await world.visitor().get('/groups/nobody.test')).status).toBe(404)
    expect((await world.visitor().get('/groups/alice.test')).headers.location).toBe(
      '/profile/alice.test',
    )
  })

  it('pages past those who have not accepted, without naming one of them', async () => {
    const [owner, last] = [await world.signedIn(), await world.signedIn()]
    const { repo, path } = await newGroup(owner)
    const service = groupService(world.app)
    for (let count = 0; count < 75; count++) {
      await service.must(owner, 'addMember', {
        repo,
        memberDid: `did:example:secret${count}`,
        role: 'member',
      })
    }
    await service.must(owner, 'addMember', { repo, memberDid: last.did, role: 'member' })
    await last.browser.post('/api/groups/accept', { repo })

    const open = Array.from({ length: 30 }, (_one, at) => madeUpDid(`open ${at}`))
    for (const did of open) {
      await service.must(owner, 'addMember', { repo, memberDid: did, role: 'member' })
      const said = put(did, {
        $type: MEMBERSHIP,
        groupDid: repo,
        role: 'member',
        joinedAt: '2100-01-01T00:00:00Z',
      })
      await store(index, said)
    }
    // A stream has brought them, so their hosts are not asked before the page is.
    await index.rows`update index_accounts set streams = '{sample}', resolve_at = 'infinity', viewed_at = now() where did = any(${open})`

    const first = await textOf(world.visitor(), path)
    const [, next] = /href="([^"]+cursor=[^"]+)"/.exec((await world.visitor().get(path)).text)
    const second = await textOf(world.visitor(), next)
    expect(first).toContain('Members 32 in all')
    expect([last.handle, ...open].filter((name) => !(first + second).includes(name))).toEqual([])
    expect(first + second + Buffer.from(next.split('=')[1], 'base64').toString()).not.toContain(
      'secret',
    )
  })
})

it('saves organization details, keeps what it does not know, and refuses a stale or a wrong edit', async () => {
  const owner = await world.signedIn()
  const { repo, path } = await newGroup(owner)
  const record = {
    createdAt,
    unknown: [],
    urls: [{ url: 'javascript:alert(1)', label: '<b>old</b>', extra: 1 }],
  }
  const { cid } = (
    await owner.browser.procedure('com.atproto.repo.putRecord', {
      repo,
      collection: ORGANIZATION,
      rkey: 'self',
      record,
    })
  ).body
  const save = (swap, changes) =>
    owner.browser.post(`/api/groups/organization?repo=${repo}`, { swap, changes })

  const wrong = await save(cid, {
    location: 'Lamu',
    organizationType: Array(11).fill('x'),
    urls: [{ url: 'not a link' }],
  })
  expect(wrong.body.issues.map(({ path }) => path).sort()).toEqual([
    'organizationType',
    'urls.0.url',
  ])
  expect(outcome(await save(null, { location: 'Lamu' }))).toBe('409 EditConflict')
  expect(await storedRecords(inGroup(repo), LOCATION)).toEqual([])

  await save(cid, {
    location: 'Lamu',
    foundedDate: '2005-01-01',
    urls: [...record.urls, { url: 'example.org', label: '' }, { url: '' }],
    visibility: 'unlisted',
  })
  const [[{ value }], [place]] = [
    await storedRecords(inGroup(repo), ORGANIZATION),
    await storedRecords(inGroup(repo), LOCATION),
  ]
  expect(value).toEqual({
    ...record,
    $type: ORGANIZATION,
    foundedDate: '2005-01-01T00:00:00.000Z',
    urls: [...record.urls, { url: 'https://example.org' }],
    location: { uri: place.uri, cid: place.cid },
    visibility: 'unlisted',
  })
  const { text } = await world.visitor().get(path)
  expect(text).toMatch(/noindex.*Lamu.*January 1, 2005/s)
  expect(text).not.toMatch(/href="javascript|<b>old/)
})

it('suggests people one follows or shares a group with, and completes a name on one’s host', async () => {
  const [person, followed, fellow] = [
    await world.signedIn(),
    await world.newAccount('two'),
    await world.newAccount('two'),
  ]
  await putRecord(person, FOLLOW, 'a', follow(followed.did))
  await newGroup(person, [[fellow, 'member']])
  const suggested = async (typed) =>
    (await person.browser.get(`/api/suggestions?q=${encodeURIComponent(typed)}`)).body.people.map(
      ({ actor }) => actor,
    )
  expect((await suggested('@USER')).slice(0, 3).sort()).toEqual(
    [person.handle, followed.handle, fellow.handle].sort(),
  )
  expect([(await suggested('team1'))[0], await suggested('nobody.test')]).toEqual([
    'team1.test',
    [],
  ])
})
