import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { checkGroupHost } from '#lib/ops/doctor/deployment-groups.ts'
import { createNetwork } from '#lib/network/network.ts'
import { loadConfig } from '#lib/platform/config/load-config.ts'
import { PASSWORD } from '#sandbox/accounts.ts'
import { answerWith, hangUp, loseTheReply } from '../support/faults.ts'
import { groupService, outcome } from '../support/groups.ts'
import { useWorld } from '../support/use-world.ts'

const world = useWorld()
let owner
beforeAll(async () => void (owner = await world.signedIn('two')))

const FORM = 'Create group</button>'
const describing = (flags) =>
  world.faults.inject(
    'one',
    'describeServer',
    answerWith(200, { did: 'did:web:localhost', availableUserDomains: ['.test'], ...flags }),
  )
const create = (browser, handle) => browser.post('/api/groups', { handle })
const checkHandle = (browser, handle) => browser.get(`/api/handle?repo=new&handle=${handle}`)
const unfinished = async (account) =>
  (await groupService(world.app).must(account, 'listRegistrations')).registrations

function doctor(changes = {}) {
  const config = loadConfig({ ...world.settings, ...changes })
  return checkGroupHost(config.groups, createNetwork(config).outbound)
}

function changePds(section, change) {
  const { cfg } = world.network.one.pds.ctx
  const before = cfg[section]
  cfg[section] = { ...before, ...change }
  onTestFinished(() => void (cfg[section] = before))
}
const requireInvites = () => changePds('invites', { required: true, interval: null, epoch: 0 })

describe('a host on which Signet can make no account', () => {
  it.each([
    [
      'verifies each new account',
      () => describing({ phoneVerificationRequired: true }),
      'InvalidPhoneVerification',
    ],
    ['asks for an invite code', requireInvites, 'InvalidInviteCode'],
    [
      'gives out no handles',
      () => changePds('identity', { serviceHandleDomains: [] }),
      'UnsupportedDomain',
    ],
  ])(
    'says that it %s on the page, in the handle check, the API and the doctor',
    async (words, close, code) => {
      const { browser } = owner
      close()
      const { text } = await browser.get('/groups/new')
      expect(text).toContain(`because ${new URL(world.network.one.url).host} ${words}`)
      expect(text).toContain('Import account</button>')
      expect(text).not.toContain(FORM)
      expect((await checkHandle(browser, 'vacant.test')).body).toEqual({
        handle: 'vacant.test',
        status: 'closed',
      })

      const refusal = await create(browser, 'vacant')
      expect(outcome(refusal)).toBe(`400 ${code}`)
      expect(refusal.body.message).toMatch(new RegExp(`${words}.*import it`))
      expect(await unfinished(owner)).toEqual([])
      expect(await doctor()).toMatchObject({
        status: 'violation',
        detail: expect.stringContaining(words),
        fix: expect.stringContaining('GROUP_PDS_URL'),
      })
    },
  )

  it('is sent no email address, and its accounts can be imported', async () => {
    const { handle: actor } = await world.newAccount()
    describing({ phoneVerificationRequired: true })
    const seen = world.faults.watch()
    await owner.browser.post('/api/groups', { handle: 'vacant', email: 'vacant@mail.test' })
    expect([seen('describeServer').length, seen('createAccount').length]).toEqual([1, 0])
    expect(
      outcome(await owner.browser.post('/api/groups/import', { actor, password: PASSWORD })),
    ).toBe(200)
  })

  it('has its refusal put in Signet’s words when its flags gave no warning', async () => {
    const message = 'Please update your app'
    world.faults.inject(
      'one',
      'createAccount',
      answerWith(400, { error: 'InvalidPhoneVerification', message }),
    )
    expect((await create(owner.browser, 'vacant')).body).toEqual({
      error: 'InvalidPhoneVerification',
      message: expect.stringContaining('import it'),
    })
  })

  it('still finishes a registration whose account it made earlier', async () => {
    world.faults.inject('one', 'createAccount', loseTheReply)
    expect(outcome(await create(owner.browser, 'earlier'))).toBe('502 UpstreamFailure')
    world.faults.clear()
    requireInvites()
    expect((await create(owner.browser, 'earlier')).body.handle).toBe('earlier.test')
  })

  it('is not called closed while it is down', async () => {
    world.faults.inject('one', '/', hangUp)
    const { text } = await owner.browser.get('/groups/new')
    expect(text).toMatch(/no usable answer from localhost.*Try again.*Import account<\/button>/s)
    expect(text).not.toContain(FORM)
    expect(outcome(await checkHandle(owner.browser, 'vacant.test'))).toBe('503 HostUnavailable')
    expect(outcome(await create(owner.browser, 'vacant'))).toBe('502 UpstreamFailure')
    expect((await doctor()).status).toBe('unchecked')
  })
})

it('offers the form with an invite code, and says so when the host refuses that code', async () => {
  await using stack = new AsyncDisposableStack()
  const settings = { GROUP_PDS_INVITE_CODE: 'spent' }
  const browser = owner.browser.at(await world.startReplica(stack, settings))
  requireInvites()
  expect((await browser.get('/groups/new')).text).toContain(FORM)
  expect((await create(browser, 'vacant')).body.message).toContain('has none that works')
  expect(await doctor(settings)).toMatchObject({
    status: 'pass',
    detail: expect.stringContaining('not tried'),
  })
})

it('makes groups on GROUP_PDS_URL, and finishes on PDS_URL one that was begun there', async () => {
  await using stack = new AsyncDisposableStack()
  const account = await world.signedIn()
  world.faults.inject('one', 'createAccount', loseTheReply)
  await create(account.browser, 'begun')
  world.faults.clear()

  const settings = { GROUP_PDS_URL: world.network.two.url, GROUP_QUOTA: '2' }
  const browser = account.browser.at(await world.startReplica(stack, settings))
  describing({ phoneVerificationRequired: true })
  expect((await doctor(settings)).detail).toContain('end in .two.test')
  expect((await browser.get('/groups/new')).text).toContain(FORM)
  expect((await checkHandle(browser, 'apart.two.test')).body.status).toBe('available')
  const { groupDid, handle } = (await create(browser, 'apart')).body
  expect((await browser.get(`/api/resolve?actor=${handle}`)).body).toEqual({
    did: groupDid,
    handle: 'apart.two.test',
    pds: world.network.two.url,
  })
  expect((await checkHandle(browser, handle)).body.status).toBe('taken')
  expect((await create(browser, 'begun')).body.handle).toBe('begun.test')
  expect(await unfinished(account)).toEqual([])

  const { text } = await browser.get('/groups/new')
  expect(text).toMatch(/role="alert".*2 groups/s)
  expect(text).not.toContain(FORM)
})

it('says nothing of a host that an outside service may not use', async () => {
  await using stack = new AsyncDisposableStack()
  const settings = { GROUP_SERVICE_URL: world.app.url }
  const browser = owner.browser.at(await world.startReplica(stack, settings))
  describing({ phoneVerificationRequired: true })
  expect((await browser.get('/groups/new')).text).toContain(FORM)
  expect((await checkHandle(browser, 'vacant.test')).body.status).toBe('unchecked')
  expect((await doctor(settings)).status).toBe('skipped')
})
