import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { createRefresher } from '#lib/auth/refresh.ts'
import { callPds } from '#sandbox/accounts.ts'
import { untilExited } from '../../scripts/app-process.ts'
import { answerWith, hangUp, loseTheReply } from '../support/faults.ts'
import { moveAccount } from '../support/identities.ts'
import { FOLLOW, storedRecords, writeFollow } from '../support/records.ts'
import { useWorld } from '../support/use-world.ts'
import { Visitor } from '../support/visitor.ts'
import { SECRET } from '../support/world.ts'

const world = useWorld()
const ENDED = { status: 401, body: { error: 'SessionExpired' } }
const refreshesIn = (seen) => seen('/oauth/token').filter(({ status }) => status === 200)

describe('refreshing', () => {
  it('happens once when two processes race with 20 calls on an expired token', async () => {
    await using stack = new AsyncDisposableStack()
    const replica = await world.startReplica(stack)
    const account = await world.signedIn()
    const browsers = [account.browser, account.browser.at(replica)]
    // Held back, so that both processes are sure to be at it together.
    world.faults.inject('one', '/oauth/token', (_request, _response, pass) => setTimeout(pass, 300))

    for (let round = 1; round <= 3; round++) {
      await world.expireToken(account.browser)
      const seen = world.faults.watch()
      const answers = await Promise.all(
        Array.from({ length: 20 }, (_, index) =>
          writeFollow({ ...account, browser: browsers[index % 2] }),
        ),
      )
      expect(answers.map(({ status }) => status)).toEqual(Array(20).fill(200))
      expect(refreshesIn(seen)).toHaveLength(1)
      expect(await storedRecords(account, FOLLOW)).toHaveLength(20 * round)
    }
    for (const browser of browsers) expect((await browser.whoAmI()).body.did).toBe(account.did)
  })

  it('happens once when it is the PDS that says the token has expired', async () => {
    const account = await world.signedIn()
    const old = (await world.grantOf(account.browser)).tokenSet.access_token
    const expired = answerWith(
      401,
      { error: 'invalid_token' },
      { 'www-authenticate': 'DPoP error="invalid_token"' },
    )
    world.faults.inject('one', '/xrpc/', (request, response, pass) =>
      request.headers.authorization === `DPoP ${old}` ? expired(request, response) : pass(),
    )

    const seen = world.faults.watch()
    const answers = await Promise.all(Array.from({ length: 10 }, () => account.browser.whoAmI()))
    expect(answers.map(({ status }) => status)).toEqual(Array(10).fill(200))
    expect(refreshesIn(seen)).toHaveLength(1)
  })

  it('gives a retryable error, then a clean sign-out, when the reply is lost after the token rotated', async () => {
    const { browser } = await world.signedIn()
    await world.expireToken(browser)
    world.faults.inject('one', '/oauth/token', loseTheReply)
    expect(await browser.whoAmI()).toMatchObject({
      status: 503,
      body: { error: 'HostUnavailable' },
    })
    expect(browser.cookie).toBeDefined()

    world.faults.clear()
    const stolen = new Visitor(world.app, new Map(browser.cookies))
    const seen = world.faults.watch()
    expect(await browser.whoAmI()).toMatchObject(ENDED)
    expect(browser.cookie).toBeUndefined()
    expect(await stolen.whoAmI()).toMatchObject(ENDED)
    expect(seen('/oauth/token')).toHaveLength(1)
  })

  it('keeps the new tokens when Redis goes down between the refresh and the save', async () => {
    const { browser } = await world.signedIn()
    await world.expireToken(browser)
    const { promise: isDown, resolve } = Promise.withResolvers()
    world.faults.inject('one', '/oauth/token', (_request, _response, pass) =>
      world.redis.stop().then(pass).then(resolve),
    )

    const seen = world.faults.watch()
    const call = browser.whoAmI()
    await isDown
    await expect.poll(() => refreshesIn(seen)).toHaveLength(1)
    expect((await browser.whoAmI()).status).toBe(503)
    world.faults.clear()
    await world.redis.start()

    expect((await call).status).toBe(200)
    await world.expireToken(browser)
    expect((await browser.whoAmI()).status).toBe(200)
  })

  it('keeps its lock for as long as the host takes', async () => {
    const grant = await world.grantOf((await world.signedIn()).browser)
    const [asked, answer] = [Promise.withResolvers(), Promise.withResolvers()]
    const issuer = { renew: () => (asked.resolve(), answer.promise) }
    const { client } = world.redis
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
    onTestFinished(() => void vi.useRealTimers())
    const refreshing = createRefresher({ ...world, issuer }).refresh(grant)
    await asked.promise

    const [lock] = await client.keys(`*lock:refresh:${grant.id}`)
    await client.pexpire(lock, 30_000)
    vi.advanceTimersByTime(10_000)
    await expect.poll(() => client.pttl(lock)).toBeGreaterThan(30_000)
    answer.resolve({ grant })
    await refreshing
    expect([await client.exists(lock), vi.getTimerCount()]).toEqual([0, 0])
  })

  it('waits out a token reply that takes longer than any other call may', async () => {
    const { browser } = await world.signedIn()
    await world.expireToken(browser)
    world.faults.inject('one', '/oauth/token', (_request, response, pass) => {
      const end = response.end.bind(response)
      response.end = (...args) =>
        setTimeout(() => end(...args), response.statusCode === 200 ? 10_500 : 0)
      pass()
    })
    await expect.poll(async () => (await browser.whoAmI()).status).toBe(200)
  })

  it('is finished by a process that is told to stop, even when the caller has left', async () => {
    await using stack = new AsyncDisposableStack()
    const replica = await world.startReplica(stack)
    const { browser } = await world.signedIn()
    await world.expireToken(browser)
    const leaving = new AbortController()
    world.faults.inject('one', '/oauth/token', (_request, _response, pass) => {
      leaving.abort()
      replica.child.kill('SIGTERM')
      setTimeout(pass, 500)
    })

    const seen = world.faults.watch()
    const headers = { cookie: `signet_session=${browser.cookie}` }
    await expect(
      fetch(`${replica.url}/api/xrpc/com.atproto.server.getSession`, {
        headers,
        signal: leaving.signal,
      }),
    ).rejects.toThrow('aborted')
    await untilExited(replica.child)
    expect(await world.redis.client.keys('signet:lock:*')).toEqual([])
    expect((await browser.whoAmI()).status).toBe(200)
    expect(refreshesIn(seen)).toHaveLength(1)
  })

  it('says so, and keeps the session, when the host objects to something other than the grant', async () => {
    const { browser } = await world.signedIn()
    await world.expireToken(browser)
    world.faults.inject('one', '/oauth/token', answerWith(400, { error: 'invalid_client' }))
    expect(await browser.whoAmI()).toMatchObject({ status: 502, body: { error: 'RenewalFailed' } })
    world.faults.clear()
    expect((await browser.whoAmI()).status).toBe(200)
  })

  it('does not bring back a session that was ended meanwhile', async () => {
    const account = await world.signedIn()
    const grant = await world.grantOf(account.browser)
    await world.expireToken(account.browser)
    world.faults.inject('one', '/oauth/token', (_request, _response, pass) =>
      world.grants.remove(grant).then(pass),
    )

    expect(await account.browser.whoAmI()).toMatchObject(ENDED)
    expect(await world.grants.get(grant.id)).toBeUndefined()
    expect(await world.grantsAtPds(account)).toEqual([])
  })

  it('outlives a change of the secret and of the scopes that the client declares', async () => {
    await using stack = new AsyncDisposableStack()
    const renewed = { COOKIE_SECRET: 'the next secret', TRANSITION_SCOPE_HOSTS: 'old.example.org' }
    const [during, after] = await Promise.all([
      world.startReplica(stack, { ...renewed, COOKIE_SECRET_PREVIOUS: SECRET }),
      world.startReplica(stack, renewed),
    ])
    const { browser } = await world.signedIn()
    await world.expireToken(browser)
    expect((await browser.at(during).whoAmI()).status).toBe(200)
    expect((await browser.at(after).whoAmI()).status).toBe(200)
  })
})

describe('a session that has ended', () => {
  it.each([
    [
      'the stored grant is gone',
      async ({ browser }) => world.grants.remove(await world.grantOf(browser)),
    ],
    ['it was revoked at the PDS', (account) => world.revokeAtPds(account)],
  ])(
    'answers 401, clears the cookie and comes back to the same page when %s',
    async (_name, end) => {
      const account = await world.signedIn()
      const other = await world.signedIn()
      const reader = other.browser
      await Promise.all([end(account), end(other)])
      expect(await writeFollow(account)).toMatchObject(ENDED)
      expect(account.browser.cookie).toBeUndefined()

      const page = await reader.get('/settings/sessions')
      const { headers } = await reader.get(page.headers.location)
      expect(reader.cookie).toBeUndefined()
      expect(headers.location).toBe('/sign-in?notice=ended&returnTo=%2Fsettings%2Fsessions')
    },
  )

  it('does not clear the cookie of the sign-in that replaced it', async () => {
    const account = await world.signedIn()
    const { browser } = account
    const lateTab = new Visitor(world.app, new Map(browser.cookies))
    const held = Promise.withResolvers()
    world.faults.inject('one', 'getSession', (_request, _response, pass) => held.resolve(pass))
    const call = browser.whoAmI()
    const release = await held.promise
    world.faults.clear()

    await browser.signIn(account.handle)
    release()
    for (const answer of [await call, await lateTab.whoAmI()]) {
      expect([answer.status, answer.headers['set-cookie']]).toEqual([503, undefined])
    }
    expect((await browser.whoAmI()).status).toBe(200)
  })

  it('reads as nobody, as does a cookie that was made up', async () => {
    const browser = new Visitor(world.app, new Map([['signet_session', 'made-up']]))
    expect(await browser.get('/api/auth/session')).toMatchObject({
      status: 200,
      body: { did: null },
    })
    expect(browser.cookie).toBeUndefined()
    expect(await browser.whoAmI()).toMatchObject({ status: 401, body: { error: 'AuthRequired' } })
  })
})

describe('an outage', () => {
  const tooMany = answerWith(429, { error: 'RateLimitExceeded' }, { 'retry-after': '7' })
  const FAULTS = [
    ['is down', hangUp, 503],
    ['answers 500', answerWith(500, { error: 'InternalServerError' }), 503],
    ['answers 502 with a page', answerWith(502, '<h1>Bad gateway</h1>'), 503],
    ['answers 429', tooMany, 429],
  ]

  describe.each([
    ['the PDS, during a call,', 'one', '/xrpc/', false],
    ['the PDS, during a refresh,', 'one', '/oauth/token', true],
    ["the PDS's metadata, during a refresh,", 'one', '/.well-known/', true],
    ['the PLC directory, during a refresh,', 'plc', '/', true],
  ])('in which %s', (_where, part, path, isExpired) => {
    it.each(FAULTS)('%s signs nobody out', async (_how, fault, status) => {
      const account = await world.signedIn()
      if (isExpired) await world.expireToken(account.browser)
      world.faults.inject(part, path, fault)
      const answer = await writeFollow(account)
      expect(answer.status).toBe(status)
      expect(answer.headers['retry-after']).toBe(status === 429 ? '7' : undefined)
      expect(answer.headers['set-cookie']).toBeUndefined()

      world.faults.clear()
      expect((await writeFollow(account)).status).toBe(200)
    })
  })

  it('of the list of handle endings costs the account page only its handle form', async () => {
    const { browser, email } = await world.signedIn()
    world.faults.inject('one', 'describeServer', hangUp)
    const { text } = await browser.get('/settings')
    expect(text).toContain('did not say which handles it offers')
    expect(text).toContain(email)
  })

  it('of the PLC directory does not stop a fresh token', async () => {
    const account = await world.signedIn()
    await account.browser.procedure('com.atproto.identity.updateHandle', { handle: account.handle })
    world.faults.inject('plc', '/', hangUp)
    expect((await writeFollow(account)).status).toBe(200)
    expect((await account.browser.get('/api/auth/session')).body.handle).toBe(account.handle)
  })

  it.each([
    ['stopped', 'stop', 'start'],
    ['frozen', 'freeze', 'thaw'],
  ])(
    'in which Redis is %s answers 503, keeps the cookie and leaves public pages up',
    async (_name, down, up) => {
      const account = await world.signedIn()
      const { browser } = account
      await world.redis[down]()
      try {
        const calls = [
          writeFollow(account),
          browser.get('/api/auth/session'),
          browser.post('/api/auth/logout'),
          browser.get('/health'),
        ]
        for (const answer of await Promise.all(calls)) {
          expect(answer).toMatchObject({ status: 503, body: { error: 'StoreUnavailable' } })
        }
        const [settings, profile] = await Promise.all([
          browser.get('/settings'),
          browser.get('/profile/alice.test'),
        ])
        expect(settings.text).toContain('Nobody has been signed out')
        expect(profile.status).toBe(200)
      } finally {
        await world.redis[up]()
      }
      await expect.poll(async () => (await writeFollow(account)).status).toBe(200)
    },
  )
})

describe('devices', () => {
  const FIREFOX = 'Mozilla/5.0 (Android 15; Mobile; rv:140.0) Gecko/140.0 Firefox/140.0'

  async function onTwoDevices() {
    const a = await world.signedIn()
    return [
      a,
      { ...a, browser: await world.visitor().signIn(a.handle, {}, { 'user-agent': FIREFOX }) },
    ]
  }

  it('each have a grant: signing out on B revokes that one, and A still writes', async () => {
    const [a, b] = await onTwoDevices()
    expect(await world.grantsAtPds(a)).toHaveLength(2)
    expect((await b.browser.post('/api/auth/logout')).body).toEqual({ revoked: true })
    expect(b.browser.cookie).toBeUndefined()
    expect(await world.grantsAtPds(a)).toHaveLength(1)
    await world.expireToken(a.browser)
    expect((await writeFollow(a)).status).toBe(200)
  })

  it('all end with "everywhere"', async () => {
    const [a, b] = await onTwoDevices()
    await b.browser.post('/api/auth/logout', { everywhere: true })
    expect(await writeFollow(a)).toMatchObject(ENDED)
    expect(await world.grantsAtPds(a)).toEqual([])
  })

  it('are listed, and can be ended by their own account only', async () => {
    const [a, b] = await onTwoDevices()
    const { devices } = (await a.browser.get('/api/auth/devices')).body
    expect(devices).toMatchObject([
      { isCurrent: true },
      { isCurrent: false, browser: 'Firefox', system: 'Android', isMobile: true },
    ])

    const stranger = await world.signedIn()
    expect(
      (await stranger.browser.post('/api/auth/devices/end', { id: devices[1].id })).status,
    ).toBe(404)
    expect((await writeFollow(b)).status).toBe(200)
    await a.browser.post('/api/auth/devices/end', { id: devices[1].id })
    expect(await writeFollow(b)).toMatchObject(ENDED)
    expect((await a.browser.get('/api/auth/devices')).body.devices).toHaveLength(1)
  })

  it('are signed out even while the PDS is down, which the answer admits', async () => {
    const { browser } = await world.signedIn()
    const { id } = await world.grantOf(browser)
    world.faults.inject('one', '/', hangUp)
    expect((await browser.post('/api/auth/logout')).body).toEqual({ revoked: false })
    expect(await world.grants.get(id)).toBeUndefined()
  })
})

describe('an account that moves to another PDS', () => {
  it.each([
    [
      'the old host deactivates it',
      (account) =>
        callPds(account.pdsUrl, 'com.atproto.server.deactivateAccount', {
          token: account.accessJwt,
          json: {},
        }),
    ],
    [
      'the old host still takes the token, once any lookup has seen the move',
      (account) => world.visitor().post('/api/auth/login', { input: account.did }),
    ],
    [
      'the old host is gone',
      async (account) => {
        await world.expireToken(account.browser)
        world.faults.inject('one', '/', hangUp)
      },
    ],
  ])('is signed out cleanly when %s, and next reaches the new one', async (_name, afterwards) => {
    const account = await world.signedIn()
    const moved = await moveAccount(world, account, account.handle.replace('.', '.two.'))
    await afterwards(account)
    expect(await writeFollow(account)).toMatchObject(ENDED)

    await account.browser.signIn(moved.handle, { input: account.did })
    expect((await writeFollow(account)).status).toBe(200)
    expect(await storedRecords(moved, FOLLOW)).toHaveLength(1)
  })

  it('is not what a deactivated account is taken for', async () => {
    const account = await world.signedIn()
    await callPds(account.pdsUrl, 'com.atproto.server.deactivateAccount', {
      token: account.accessJwt,
      json: {},
    })
    expect((await writeFollow(account)).body.error).toBe('AccountDeactivated')
    expect((await account.browser.get('/settings')).text).toContain('This account is not active')
  })
})
