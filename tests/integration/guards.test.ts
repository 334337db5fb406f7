import { once } from 'node:events'
import { globSync, readFileSync } from 'node:fs'
import { request as httpRequest } from 'node:http'
import { connect } from 'node:net'
import { Readable } from 'node:stream'
import { json } from 'node:stream/consumers'
import { describe, expect, it } from 'vitest'
import { serveHttp } from '#sandbox/loopback.ts'
import { answerWith, hangUp } from '../support/faults.ts'
import { serveDidWeb } from '../support/identities.ts'
import { writeFollow } from '../support/records.ts'
import { useWorld } from '../support/use-world.ts'
import { Visitor } from '../support/visitor.ts'

const world = useWorld({
  TERMS_URL: 'https://example.org/terms',
  FEEDBACK_URL: 'mailto:team@example.org',
})
const CREATE = '/api/xrpc/com.atproto.repo.createRecord'

describe('the Origin check', () => {
  const paths = globSync('src/app/api/**/route.ts')
    .filter((file) => readFileSync(file, 'utf8').includes('POST'))
    // It reads no cookie and changes nothing, and other sites are meant to call it.
    .filter((file) => file !== 'src/app/api/verify/route.ts')
    .map((file) =>
      file
        .slice('src/app'.length, -'/route.ts'.length)
        .replace(/\[.*\]/, 'com.atproto.repo.createRecord'),
    )

  it('guards every route that takes a POST', async () => {
    const { browser } = await world.signedIn()
    expect(paths).toContain('/api/auth/logout')
    for (const path of paths) {
      for (const origin of [
        undefined,
        'null',
        'https://elsewhere.invalid',
        `${world.app.origin}.elsewhere.invalid`,
      ]) {
        expect(await browser.post(path, {}, { origin }), `${path} from ${origin}`).toMatchObject({
          status: 403,
          body: { error: 'BadOrigin' },
        })
      }
    }
    expect((await browser.whoAmI()).status).toBe(200)
  })
})

describe('pages', () => {
  it('have security headers, and a CSP whose new nonce is on every script', async () => {
    const answers = await Promise.all(
      ['/tools', '/sign-in', '/profile/nobody.test', '/missing'].map((path) =>
        world.visitor().get(path),
      ),
    )
    const nonces = answers.map(({ headers, text }) => {
      const [, nonce] = /script-src 'nonce-([^']+)' 'strict-dynamic';/.exec(
        headers['content-security-policy'],
      )
      for (const tag of text.match(/<script[^>]*>/g)) expect(tag).toContain(`nonce="${nonce}"`)
      expect(headers).toMatchObject({
        'x-content-type-options': 'nosniff',
        'x-frame-options': 'DENY',
        'referrer-policy': 'same-origin',
      })
      expect(headers['x-powered-by']).toBeUndefined()
      return nonce
    })
    expect(new Set(nonces).size).toBe(answers.length)
  })

  it('move from localhost to 127.0.0.1 before any cookie is set, while did.json still answers', async () => {
    const host = `localhost:${world.app.port}`
    const { status, headers } = await world.visitor().get('/sign-in?returnTo=%2Fsettings', { host })
    expect([status, headers.location, headers['set-cookie']]).toEqual([
      307,
      `${world.app.url}/sign-in?returnTo=%2Fsettings`,
      undefined,
    ])
    expect(await world.visitor().get('/.well-known/did.json', { host })).toMatchObject({
      status: 200,
      body: { id: `did:web:localhost%3A${world.app.port}` },
    })
  })

  it("show the operator's links, and only those that are set", async () => {
    const [footer] = /<footer.*<\/footer>/s.exec((await world.visitor().get('/')).text)
    expect(footer.match(/href="[^"]*"/g)).toEqual([
      'href="https://example.org/terms"',
      'href="mailto:team@example.org"',
    ])
  })

  it('take their language from the cookie, then Accept-Language, then English', async () => {
    const browser = world.visitor()
    const language = async (accepted) =>
      /<html lang="([^"]+)"/.exec((await browser.get('/', { 'accept-language': accepted })).text)[1]
    expect([await language('de'), await language('de, fr-FR;q=0.8, en;q=0.5')]).toEqual([
      'en',
      'fr-CA',
    ])
    await browser.post('/api/locale', { locale: 'en' })
    expect(await language('fr-CA')).toBe('en')
  })

  it('answer 400 to a broken escape, and ignore a failure that the caller wrote itself', async () => {
    expect((await world.visitor().get('/profile/%E0')).status).toBe(400)
    const forged = encodeURIComponent(JSON.stringify({ status: 404, message: 'Planted' }))
    expect(
      (await world.visitor().get('/profile/alice.test', { 'x-signet-failure': forged })).text,
    ).not.toContain('Planted')
  })
})

describe('limits', () => {
  /** Declares a body and sends none of it: an answer can only come from before the buffering. */
  function announce({ browser }, path, bytes) {
    const headers = {
      origin: world.app.origin,
      cookie: `signet_session=${browser.cookie}`,
      'content-length': bytes,
    }
    return new Promise((resolve, reject) => {
      const request = httpRequest(
        world.app.url + path,
        { method: 'POST', headers },
        async (response) => {
          resolve({ status: response.statusCode, ...(await json(response)) })
          request.destroy()
        },
      )
      request.on('error', reject).flushHeaders()
    })
  }

  it.each([
    [CREATE, 1],
    ['/api/auth/login', 1],
    ['/api/xrpc/com.atproto.repo.uploadBlob', 10],
    ['/api/profile/picture?field=avatar', 30],
  ])('refuse a body for %s over %i MB before it is sent', async (path, megabytes) => {
    expect(await announce(await world.signedIn(), path, megabytes * 2 ** 20 + 1)).toEqual({
      status: 413,
      error: 'PayloadTooLarge',
      message: `The request is over the limit of ${megabytes} MB.`,
    })
  })

  it('refuse a body that gives no length, once it passes the limit', async () => {
    const { browser } = await world.signedIn()
    const body = Readable.from(Array(17).fill(Buffer.alloc(2 ** 16, ' ')))
    expect(await browser.post(CREATE, body)).toMatchObject({
      status: 413,
      body: { error: 'PayloadTooLarge' },
    })
    expect((await browser.whoAmI()).status).toBe(200)
  })

  it.each(['/api/xrpc/com.atproto.repo.uploadBlob', '/api/auth/login'])(
    'let a caller of %s that sends it all first read the refusal',
    async (path) => {
      const { browser } = await world.signedIn()
      const body = Buffer.alloc(40 * 2 ** 20)
      const head = [
        `POST ${path} HTTP/1.1`,
        'host: 127.0.0.1',
        `origin: ${world.app.origin}`,
        `cookie: signet_session=${browser.cookie}`,
        'transfer-encoding: chunked',
        '',
        body.length.toString(16),
        '',
      ]
      // A bare socket, since Node's HTTP client stops sending once it has an answer.
      const socket = connect(Number(world.app.port), '127.0.0.1')
      await new Promise((sent) =>
        socket.write(Buffer.concat([Buffer.from(head.join('\r\n')), body]), sent),
      )
      const [answer] = await once(socket, 'data')
      socket.destroy()
      expect(String(answer)).toMatch(/^HTTP\/1.1 413 /)
    },
  )

  it.each([
    ['65 levels', '['.repeat(65) + ']'.repeat(65), 'JsonTooDeep'],
    ['300,000 levels', '['.repeat(300_000) + ']'.repeat(300_000), 'JsonTooDeep'],
    ['broken JSON', '{"repo":', 'InvalidJson'],
    ['null', 'null', 'InvalidRequest'],
  ])('refuse %s', async (_name, text, error) => {
    const { browser } = await world.signedIn()
    expect(await browser.post(CREATE, text)).toMatchObject({ status: 400, body: { error } })
  })

  it('refuse a DID document over 256 KB', async () => {
    await using stack = new AsyncDisposableStack()
    const { did, document } = await serveDidWeb(stack, {
      handle: 'large.example.org',
      pdsUrl: world.network.one.url,
    })
    document.padding = 'x'.repeat(256 * 1024)
    const { body } = await world.visitor().get(`/api/resolve?actor=${encodeURIComponent(did)}`)
    expect(body).toEqual({ error: 'AnswerTooLarge', message: expect.stringContaining('256 KB') })
  })
})

describe('a caller that', () => {
  it.each(['h2c', 'websocket'])('offers to upgrade to %s gets a plain answer', async (upgrade) => {
    const request = httpRequest(`${world.app.url}/health`, {
      headers: { connection: 'Upgrade', upgrade },
    }).end()
    expect(await json((await once(request, 'response'))[0])).toMatchObject({ status: 'ok' })
  })

  it.each(['/api/xrpc/com.atproto.repo.uploadBlob', '/api/profile/picture'])(
    'hangs up on an upload to %s is logged as that, not as an error',
    async (path) => {
      const { browser } = await world.signedIn()
      const before = world.app.output().length
      const headers = {
        origin: world.app.origin,
        cookie: `signet_session=${browser.cookie}`,
        'content-length': 9000,
        expect: '100-continue',
      }
      const request = httpRequest(`${world.app.url}${path}?field=avatar`, {
        method: 'POST',
        headers,
      }).on('error', () => {})
      await once(request, 'continue')
      request.write('the start', () => request.destroy())

      await expect
        .poll(() => world.app.output().slice(before))
        .toContain(`"path":"${path}","status":"aborted"`)
      await browser.get('/api/auth/devices')
      await expect.poll(() => world.app.output().slice(before)).toContain('/api/auth/devices')
      expect(world.app.output().slice(before)).not.toContain('"level":"error"')
    },
  )
})

describe('rate limits', () => {
  async function limited(stack, settings = {}) {
    await world.redis.client.flushall()
    return new Visitor(
      await world.startReplica(stack, {
        SIGN_IN_RATE_LIMIT: '2',
        LOOKUP_RATE_LIMIT: '3',
        ...settings,
      }),
    )
  }
  async function statuses(visitor, forwardedFor) {
    const answers = []
    for (const claim of forwardedFor) {
      answers.push(await visitor.post('/api/auth/login', {}, { 'x-forwarded-for': claim }))
    }
    return answers.map(({ status }) => status)
  }

  it('answer 429 with Retry-After, whatever address the caller claims', async () => {
    await using stack = new AsyncDisposableStack()
    const visitor = await limited(stack)
    expect(await statuses(visitor, ['203.0.113.1', '203.0.113.2', '203.0.113.3'])).toEqual([
      400, 400, 429,
    ])

    const lookUp = () => visitor.get('/api/resolve?actor=alice.test')
    for (let count = 0; count < 3; count++) expect((await lookUp()).status).toBe(200)
    const read = visitor.query('com.atproto.repo.describeRepo', { repo: 'alice.test' })
    for (const { status, headers, text } of await Promise.all([
      lookUp(),
      read,
      visitor.get('/profile/alice.test'),
    ])) {
      expect(status).toBe(429)
      expect(Number(headers['retry-after'])).toBeGreaterThan(0)
      expect(text).toContain('limit of 3 lookups a minute')
    }
    const { browser } = await world.signedIn()
    expect((await browser.at(visitor.app).get('/api/resolve?actor=alice.test')).status).toBe(200)
  })

  it('count the address that a configured proxy reports', async () => {
    await using stack = new AsyncDisposableStack()
    const visitor = await limited(stack, { TRUSTED_PROXIES: '127.0.0.1' })
    const claims = ['203.0.113.1', '203.0.113.1', '198.51.100.9, 203.0.113.1', '203.0.113.2']
    expect(await statuses(visitor, claims)).toEqual([400, 400, 429, 400])
  })
})

it('gives its own verdict on a local mock when the outbound guard is on, as in production', async () => {
  await using stack = new AsyncDisposableStack()
  let connections = 0
  const { server, port } = await serveHttp(stack, 0, answerWith(200, {}))
  server.on('connection', () => connections++)
  const visitor = new Visitor(await world.startReplica(stack, { SANDBOX: 'false' }))

  for (const input of [
    `http://127.0.0.1:${port}`,
    `https://127.0.0.1:${port}`,
    `https://localhost:${port}`,
    `did:web:localhost%3A${port}`,
  ]) {
    expect(await visitor.post('/api/auth/login', { input }), input).toMatchObject({
      status: 400,
      body: {
        error: 'HostNotAllowed',
        message: expect.stringMatching(/^Signet does not connect to (localhost|127\.0\.0\.1)/),
      },
    })
  }
  expect(connections).toBe(0)
})

it('logs JSON lines that hold no secret, through sign-in, a refresh, failures and sign-out', async () => {
  const account = await world.newAccount()
  const browser = world.visitor()
  const callback = await browser.authorize(account.handle, { input: account.email })
  await browser.get(callback)
  const { code, state } = Object.fromEntries(new URLSearchParams(callback.split('?')[1]))
  const secrets = [
    code,
    state,
    account.email,
    world.settings.COOKIE_SECRET,
    ...browser.cookies.values(),
  ]

  for (const path of ['/oauth/token', '/xrpc/']) {
    const { tokenSet, dpopJwk } = await world.grantOf(browser)
    secrets.push(tokenSet.access_token, tokenSet.refresh_token, dpopJwk.d)
    await world.expireToken(browser)
    world.faults.inject('one', path, hangUp)
    expect((await writeFollow({ ...account, browser })).status).toBe(503)
    world.faults.clear()
  }
  secrets.push((await world.grantOf(browser)).tokenSet.access_token)
  await browser.post('/api/auth/logout')

  const entries = () =>
    world.app
      .output()
      .split('\n')
      .filter((line) => line.startsWith('{'))
      .map((line) => JSON.parse(line))
  await expect
    .poll(entries)
    .toContainEqual(expect.objectContaining({ msg: 'session ended', did: account.did }))
  expect(entries()).toContainEqual(
    expect.objectContaining({
      level: 'warn',
      error: expect.objectContaining({ code: 'HostUnavailable' }),
    }),
  )
  expect(entries()).toContainEqual(
    expect.objectContaining({ method: 'GET', path: '/oauth/callback', status: 303 }),
  )
  for (const secret of secrets) expect(world.app.output()).not.toContain(secret)
})
