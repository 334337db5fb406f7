import { describe, expect, it } from 'vitest'
import { putRecord } from '#sandbox/accounts.ts'
import { serveHttp } from '#sandbox/loopback.ts'
import { consent } from '../support/consent.ts'
import { answerWith, hangUp } from '../support/faults.ts'
import { createDidWebAccount, serveDidWeb } from '../support/identities.ts'
import { createdAt, PROFILE, storedRecords, writeFollow } from '../support/records.ts'
import { useWorld } from '../support/use-world.ts'
import { Visitor } from '../support/visitor.ts'

const world = useWorld()
const start = (input, more = {}, headers = {}) =>
  world.visitor().post('/api/auth/login', { input, ...more }, headers)

describe('signing in', () => {
  it('gives the browser an opaque cookie, and stores only encrypted tokens', async () => {
    const browser = world.visitor()
    const answer = await browser.get(await browser.authorize('alice.test'))
    expect(answer).toMatchObject({ status: 303, headers: { location: '/settings' } })
    expect(answer.headers['set-cookie']).toMatch(
      /^signet_session=[\w-]{43}; Max-Age=\d+; Path=\/; HttpOnly; SameSite=Lax$/,
    )

    const { body } = await browser.get('/api/auth/session')
    expect(body).toEqual({
      did: expect.stringMatching(/^did:plc:/),
      handle: 'alice.test',
      scope: expect.any(String),
    })
    expect(body.scope.split(' ')).toEqual(
      expect.arrayContaining(['atproto', `repo:${PROFILE}`, 'identity:handle']),
    )
    expect(body.scope).not.toMatch(/transition:|identity:\*|repo:\*/)

    const { tokenSet, dpopJwk, id } = await world.grantOf(browser)
    const stored = await world.redis.client.get(`signet:grant:${id}`)
    const readable =
      stored +
      stored.split('.').map((part) => Buffer.from(part, 'base64url')) +
      (await world.redis.client.keys('*'))
    for (const secret of [
      tokenSet.access_token,
      tokenSet.refresh_token,
      dpopJwk.d,
      browser.cookie,
    ]) {
      expect(readable).not.toContain(secret)
    }
  })

  it('uses PAR, PKCE and DPoP', async () => {
    const seen = world.faults.watch()
    const account = await world.signedIn()
    expect(seen('/oauth/par').at(-1)).toMatchObject({
      status: 201,
      headers: { dpop: expect.any(String) },
    })
    const [{ parameters }] = await world.grantsAtPds(account)
    expect(JSON.parse(parameters)).toMatchObject({
      code_challenge_method: 'S256',
      dpop_jkt: expect.any(String),
    })
  })

  it('takes a handle, a DID, an email, a profile URL or a server URL', async () => {
    const { did, handle, email } = await world.newAccount()
    const { url } = world.network.one
    const inputs = [
      ` @${handle.toUpperCase()} `,
      did,
      email,
      `https://bsky.app/profile/${handle}`,
      `${url}/`,
      url.slice(7),
    ]
    for (const input of inputs) {
      const browser = await world.visitor().signIn(handle, { input })
      expect((await browser.get('/api/auth/session')).body.did, input).toBe(did)
    }
  })

  it('sends an email to the default host as a hint in the browser URL', async () => {
    const url = new URL((await start('Someone@Mail.test')).body.url)
    expect(url.origin).toBe(world.network.one.url)
    expect(Object.fromEntries(url.searchParams)).toMatchObject({
      login_hint: 'someone@mail.test',
      prompt: 'login',
    })
  })

  it('reaches an account on the second PDS', async () => {
    const browser = await world.visitor().signIn('carol.two.test')
    expect((await browser.whoAmI()).body.handle).toBe('carol.two.test')
  })

  it('signs in a did:web account, which can then write', async () => {
    await using stack = new AsyncDisposableStack()
    const account = await createDidWebAccount(stack, world.network.one, 'webby.test')
    const browser = await world.visitor().signIn('webby.test')
    expect((await browser.get('/api/auth/session')).body).toMatchObject({
      did: account.did,
      handle: 'webby.test',
    })
    expect((await writeFollow({ ...account, browser })).status).toBe(200)
    for (const actor of [account.did, encodeURIComponent(account.did)]) {
      expect((await browser.get(`/profile/${actor}`)).text).toContain('Verified handle')
    }
  })

  it('lets two tabs of one browser both finish, and keeps only the later grant', async () => {
    const account = await world.newAccount()
    const browser = world.visitor()
    const callbacks = [
      await browser.authorize(account.handle),
      await browser.authorize(account.handle),
    ]
    for (const callback of callbacks) {
      expect((await browser.get(callback)).headers.location).toBe('/settings')
    }
    expect(await world.grantsAtPds(account)).toHaveLength(1)
    expect((await browser.whoAmI()).status).toBe(200)
  })

  it('writes nothing over a profile that cannot be read at sign-in', async () => {
    const account = await world.newAccount()
    const { cid } = await putRecord(account, PROFILE, 'self', { displayName: 'Kept', createdAt })
    world.faults.inject('one', 'getRecord', answerWith(500, { error: 'InternalServerError' }))

    const browser = await world.visitor().signIn(account.handle)
    const editor = await browser.get('/settings/profile')
    expect(editor.text).toContain('is not answering right now')
    expect(editor.text).not.toContain('<textarea')
    expect(
      (await browser.post('/api/profile', { swap: null, changes: { displayName: 'New' } })).status,
    ).toBe(503)
    expect(await storedRecords(account, PROFILE)).toMatchObject([{ cid }])
  })

  it('asks a host named in TRANSITION_SCOPE_HOSTS, and only that one, for transition:generic', async () => {
    await using stack = new AsyncDisposableStack()
    const app = await world.startReplica(stack, {
      PUBLIC_URL: '',
      TRANSITION_SCOPE_HOSTS: new URL(world.network.two.url).host,
    })
    const account = await world.newAccount('two')
    const browser = await new Visitor(app).signIn(account.handle)
    expect((await browser.get('/api/auth/session')).body.scope).toBe(
      'atproto transition:generic transition:email',
    )
    expect((await writeFollow({ ...account, browser })).status).toBe(200)
    expect((await browser.get('/settings')).text).toContain('Change your handle on localhost')

    const other = await new Visitor(app).signIn('bob.test')
    expect((await other.get('/api/auth/session')).body.scope).not.toContain('transition')
  })
})

describe('the callback', () => {
  it('is refused in a browser that did not start the sign-in, and still works in the one that did', async () => {
    const starter = world.visitor()
    const callback = await starter.authorize('bob.test')
    const withOwnAttempt = world.visitor()
    await withOwnAttempt.post('/api/auth/login', { input: 'alice.test' })

    for (const stranger of [world.visitor(), withOwnAttempt]) {
      const { headers } = await stranger.get(callback)
      expect(headers.location).toBe('/sign-in?error=SignInElsewhere')
      expect(stranger.cookie).toBeUndefined()
      expect((await stranger.get(headers.location)).text).toContain('started in another browser')
    }
    await starter.get(callback)
    expect((await starter.whoAmI()).body.handle).toBe('bob.test')
  })

  it('works once, even when opened twice at the same moment', async () => {
    const browser = world.visitor()
    const callback = await browser.authorize('bob.test')
    const answers = await Promise.all([browser.get(callback), browser.get(callback)])
    expect(answers.map(({ headers }) => headers.location).sort()).toEqual([
      '/settings',
      '/sign-in?error=SignInExpired',
    ])
    expect((await browser.whoAmI()).status).toBe(200)
  })

  it('refuses an answer in the name of another issuer', async () => {
    const browser = world.visitor()
    const callback = await consent(
      (await browser.post('/api/auth/login', { input: 'bob.test' })).body.url,
      'bob.test',
    )
    callback.searchParams.set('iss', world.network.two.url)
    expect((await browser.get(callback.pathname + callback.search)).headers.location).toMatch(
      /^\/sign-in\?error=BadAnswer/,
    )
    expect(browser.cookie).toBeUndefined()
  })

  it.each([
    ['/settings/profile?from=test', '/settings/profile?from=test'],
    ['https://elsewhere.invalid/settings/profile', '/settings'],
    ['//elsewhere.invalid', '/settings'],
  ])('with returnTo %s goes to %s', async (returnTo, expected) => {
    const browser = world.visitor()
    expect(
      (await browser.get(await browser.authorize('bob.test', { returnTo }))).headers.location,
    ).toBe(expected)
  })
})

describe('a sign-in that cannot start', () => {
  it.each([
    ['', 400, 'EmptySignInInput', 'Enter your handle or email.'],
    [
      'alice',
      400,
      'IncompleteHandle',
      'Enter the whole handle. “alice” needs its ending, such as .bsky.social.',
    ],
    ['alice test', 400, 'InvalidSignInInput', expect.stringContaining('spaces and typos')],
    [
      'nobody.test',
      404,
      'HandleNotFound',
      'No active account has the handle nobody.test. Check the spelling.',
    ],
    [
      `did:plc:${'a'.repeat(24)}`,
      404,
      'DidNotFound',
      `No account has the DID did:plc:${'a'.repeat(24)}.`,
    ],
  ])('says why for %j', async (input, status, error, message) => {
    expect(await start(input)).toMatchObject({ status, body: { error, message } })
  })

  it("says why in the reader's language", async () => {
    const { body } = await start('nobody.test', {}, { 'accept-language': 'fr-CA,fr;q=0.9' })
    expect(body.message).toBe(
      'Aucun compte actif n’a l’identifiant nobody.test. Vérifiez l’orthographe.',
    )
  })

  it('names a host that answers its metadata URL with HTML', async () => {
    await using stack = new AsyncDisposableStack()
    const { port } = await serveHttp(stack, 0, answerWith(200, '<!doctype html><h1>Parked</h1>'))
    const { did } = await serveDidWeb(stack, {
      handle: 'parked.example.org',
      pdsUrl: `http://localhost:${port}`,
    })
    world.network.zone.set('_atproto.parked.example.org', [`did=${did}`])

    for (const input of [`http://localhost:${port}`, 'parked.example.org']) {
      expect((await start(input)).body).toEqual({
        error: 'NotAnAuthServer',
        message: `localhost:${port} answered, but not as an AT Protocol sign-in server does.`,
      })
    }
  })

  it('tells a handle with two accounts, or a disowned one, from an unknown one', async () => {
    const [first, second] = [await world.newAccount(), await world.newAccount()]
    world.network.zone.set('_atproto.both.example.org', [`did=${first.did}`, `did=${second.did}`])
    world.network.zone.set('_atproto.claimed.example.org', [`did=${first.did}`])
    expect((await start('both.example.org')).body.error).toBe('HandleConflict')
    expect((await start('claimed.example.org')).body.error).toBe('HandleMismatch')
  })

  it.each([
    ['the directory is down', 'plc', '/', hangUp, 503],
    ['the directory answers 500', 'plc', '/', answerWith(500, 'Oops'), 503],
    ['the directory answers 429', 'plc', '/', answerWith(429, {}), 429],
    ['the PDS is down', 'one', '/', hangUp, 503],
    ['the PDS answers 502', 'one', '/oauth/par', answerWith(502, 'Bad gateway'), 503],
  ])('is an outage, not an unknown handle, when %s', async (_name, part, path, fault, status) => {
    world.faults.inject(part, path, fault)
    const answer = await start('alice.test')
    expect(answer.status).toBe(status)
    expect(answer.body.message).toContain(
      new URL(part === 'plc' ? world.network.plcUrl : world.network.one.url).host,
    )
    world.faults.clear()
    expect((await start('alice.test')).status).toBe(200)
  })
})
