import { request } from 'node:http'
import { pipeline } from 'node:stream'
import { join } from 'node:path'
import { Secp256k1Keypair } from '@atproto/crypto'
import { MessageFrame } from '@atproto/xrpc-server'
import { afterAll, describe, expect, it } from 'vitest'
import { createNetwork } from '#lib/network/network.ts'
import { checkAccount } from '#lib/ops/doctor/account.ts'
import { checkDeployment } from '#lib/ops/doctor/deployment.ts'
import { checkLabeler } from '#lib/ops/doctor/labeler.ts'
import { loadConfig } from '#lib/platform/config/load-config.ts'
import { openDatabase } from '#lib/platform/db/open.ts'
import { createLog } from '#lib/platform/log.ts'
import { callPds, PASSWORD } from '#sandbox/accounts.ts'
import { CREATE_REPORT } from '#sandbox/labeler/methods.ts'
import { startLabeler } from '#sandbox/labeler/server.ts'
import { findPort, serveHttp } from '#sandbox/loopback.ts'
import { createCli } from '../support/cli.ts'
import { answerWith, hangUp, NON_ANSWERS, serve } from '../support/faults.ts'
import { createDidWebAccount } from '../support/identities.ts'
import { createDatabase } from '../support/postgres.ts'
import { madeUpDid } from '../support/streams.ts'
import { tempDir } from '../support/temp-dir.ts'
import { useWorld } from '../support/use-world.ts'

const world = useWorld()
const stack = new AsyncDisposableStack()
afterAll(() => stack.disposeAsync())

const network = () => createNetwork(loadConfig(world.network.settings))
const cli = (settings = world.network.settings) => createCli(tempDir(stack), settings).signet

/** The checks that are neither passed nor skipped. Each must say what to do. */
function troubleIn(rows) {
  const trouble = rows.filter(({ status }) => status === 'violation' || status === 'unchecked')
  expect(trouble.filter(({ fix }) => !fix)).toEqual([])
  return Object.fromEntries(trouble.map(({ check, status }) => [check, status]))
}
const skippedIn = (rows) => rows.flatMap(({ check, status }) => (status === 'skipped' ? check : []))

describe('of a deployment', () => {
  const settingsWith = (changes = {}) => ({ ...world.settings, PORT: world.app.port, ...changes })

  it('passes a sound one', async () => {
    const { status, json } = await cli(settingsWith())('doctor')
    expect([status, json.status, troubleIn(json.checks)]).toEqual([0, 'pass', {}])
    expect(json.checks.flatMap(({ check, status }) => (status === 'pass' ? check : []))).toEqual([
      'settings',
      'app',
      'largeBody',
      'subscription',
      'database',
      'keyValueStore',
      'redisDurability',
      'fileStore',
      'directory',
      'signIn',
      'groupHost',
      'chain 31337',
    ])
  })

  it('names each wrong setting, and quotes none', async () => {
    const { status, json, stdout } = await cli(settingsWith({ REDIS_URL: 'hunter2', PORT: 'x' }))(
      'doctor',
    )
    expect([status, troubleIn(json.checks)]).toEqual([
      1,
      { 'setting PORT': 'violation', 'setting REDIS_URL': 'violation' },
    ])
    expect(stdout).not.toContain('hunter2')
  })

  it('tells its own faults from the outages of others', async () => {
    const nowhere = `127.0.0.1:${await findPort()}`
    const rows = await checkDeployment(
      settingsWith({
        DATABASE_URL: `postgres://signet:hunter2@${nowhere}/signet`,
        REDIS_URL: `redis://${nowhere}`,
        PLC_URL: `http://${nowhere}`,
        EVM_RPC_URL_10: world.network.chainUrl,
        EVM_RPC_URL_8453: `http://${nowhere}/hunter2`,
        JETSTREAM_URL: `ws://${nowhere}`,
      }),
    )
    expect(troubleIn(rows)).toEqual({
      database: 'violation',
      keyValueStore: 'violation',
      redisDurability: 'unchecked',
      directory: 'unchecked',
      'chain 10': 'violation',
      'chain 8453': 'unchecked',
      streams: 'unchecked',
    })
    expect(JSON.stringify(rows)).not.toContain('hunter2')
  })

  it('gives no verdict on a directory or a chain node that answers with a web page', async () => {
    const url = `http://127.0.0.1:${(await serveHttp(stack, 0, answerWith(200, '<p>Parked'))).port}`
    const rows = await checkDeployment(settingsWith({ PLC_URL: url, EVM_RPC_URL_10: url }))
    expect(troubleIn(rows)).toEqual({ directory: 'unchecked', 'chain 10': 'unchecked' })
  })

  it('finds a Redis that evicts, a stream that nobody follows, and a client that the host refuses', async () => {
    const { client } = world.redis
    await client.config('SET', 'maxmemory', '1gb', 'maxmemory-policy', 'allkeys-lru')
    world.faults.inject('one', '/oauth/par', answerWith(400, { error: 'invalid_scope' }))
    const rows = await checkDeployment(settingsWith({ RELAY_URL: world.network.two.url }))
    await client.config('SET', 'maxmemory', '0')
    expect(troubleIn(rows)).toEqual({
      redisDurability: 'violation',
      signIn: 'violation',
      [`firehose localhost:${world.network.two.port}`]: 'violation',
    })
    expect(rows.find(({ check }) => check === 'signIn').detail).toContain('invalid_scope')
  })

  it('leaves a database that has not been migrated as it is', async () => {
    const settings = settingsWith({
      DATABASE_URL: await createDatabase(world.settings.DATABASE_URL),
    })
    for (let run = 0; run < 2; run++) {
      expect(troubleIn(await checkDeployment(settings))).toEqual({ database: 'violation' })
    }
  })

  it('finds a later release’s database, a missing lexicon folder, and another server on the port', async () => {
    const DATABASE_URL = await createDatabase(world.settings.DATABASE_URL)
    const { db, close } = await openDatabase({ databaseUrl: DATABASE_URL }, createLog('silent'))
    await db.insertInto('kysely_migration').values({ name: '9999-later', timestamp: '' }).execute()
    await close()
    const { port } = await serveHttp(stack, 0, answerWith(200, { healthy: true }))
    const LEXICON_DIR = join(tempDir(stack), 'missing')
    const rows = await checkDeployment(
      settingsWith({ DATABASE_URL, LEXICON_DIR, PORT: String(port) }),
    )
    expect(troubleIn(rows)).toMatchObject({
      settings: 'violation',
      app: 'violation',
      largeBody: 'unchecked',
      subscription: 'unchecked',
      database: 'violation',
    })
  })

  // Real proxies are tried in tests/production. These are the faults that they are not set to have.
  describe('behind a proxy', () => {
    const BODY = '/api/health/body'

    /** The doctor's rows when `fault` answers the requests that `isHit` picks, and the app the rest. */
    async function checkBehind(isHit, fault, changes = {}) {
      const { port } = await serveHttp(stack, 0, (incoming, outgoing) => {
        if (isHit(incoming)) return fault(incoming, outgoing)
        const { url, method } = incoming
        const headers = { ...incoming.headers, origin: world.app.origin }
        const onward = request(world.app.url + url, { method, headers }, (answer) =>
          pipeline(answer, outgoing.writeHead(answer.statusCode, answer.headers), () => {}),
        )
        incoming.pipe(onward)
      })
      return checkDeployment(settingsWith({ PORT: String(port), ...changes }))
    }
    const isBody = ({ url }) => url === BODY
    const isStream = ({ headers }) => headers.accept === 'text/event-stream'
    const endedStream = (_request, response) =>
      response.writeHead(200, { 'content-type': 'text/event-stream' }).end()

    it.each([
      ['hangs up on a large body', isBody, hangUp, { largeBody: 'violation' }],
      ['cuts a body short', isBody, answerWith(200, { bytes: 1 }), { largeBody: 'violation' }],
      ['is rate limiting', isBody, answerWith(429, 'Later'), { largeBody: 'unchecked' }],
      ['ends a stream at once', isStream, endedStream, { subscription: 'violation' }],
      ['has a page for a stream', isStream, answerWith(200, '<p>'), { subscription: 'violation' }],
    ])('judges one that %s', async (_name, isHit, fault, expected) => {
      expect(troubleIn(await checkBehind(isHit, fault))).toEqual(expected)
    })

    it.each([
      [502, '127.0.0.1', 'violation'],
      [429, '127.0.0.1', 'unchecked'],
      [502, '', 'skipped'],
    ])('takes %i to a WebSocket, with the proxies "%s", as %s', async (code, proxies, status) => {
      const rows = await checkBehind(({ headers }) => headers.upgrade, answerWith(code, 'No'), {
        RELAY_URL: world.network.two.url,
        TRUSTED_PROXIES: proxies,
      })
      expect(rows.find(({ check }) => check === 'webSocket').status).toBe(status)
    })

    it('can make the app read no more than the doctor sends', async () => {
      const { status, body } = await world.visitor().post(BODY, Buffer.alloc(2 * 1024 * 1024 + 1))
      expect([status, body.error]).toEqual([413, 'PayloadTooLarge'])
    })
  })
})

describe('of an account', () => {
  const check = ({ handle, did }) => checkAccount(network(), handle ? { handle } : { did })
  const changing = (path, change) => async (_request, response) => {
    world.faults.clear()
    const document = await (await fetch(world.network.one.url + path)).json()
    answerWith(200, { ...document, ...change })(undefined, response)
  }

  it('passes a sound one, and gives the same report on /tools', async () => {
    const { status, json } = await cli()('doctor account carol.two.test')
    expect([status, troubleIn(json.checks), skippedIn(json.checks)]).toEqual([
      0,
      {},
      ['handleHttps'],
    ])
    const page = (await world.visitor().get('/tools?account=carol.two.test')).text
    for (const { detail } of json.checks) expect(page).toContain(detail)
    expect((await world.visitor().get('/tools?account=not+one')).text).toContain('not a handle')
  })

  it('has no log to check for a did:web', async () => {
    const { did } = await createDidWebAccount(stack, world.network.one, 'webbed.test')
    const rows = await check({ did })
    expect([troubleIn(rows), skippedIn(rows)]).toEqual([{}, ['handleHttps', 'plcLog']])
  })

  const RESOURCE = '/.well-known/oauth-protected-resource'
  const SERVER = '/.well-known/oauth-authorization-server'
  const setDns = (handle, ...dids) =>
    world.network.zone.set(
      `_atproto.${handle}`,
      dids.map((did) => `did=${did}`),
    )
  const violations = (...checks) => Object.fromEntries(checks.map((name) => [name, 'violation']))

  it.each([
    [
      'two TXT records',
      ({ handle, did }) => setDns(handle, did, madeUpDid(1)),
      violations('handleDns', 'handleHttps'),
    ],
    ['a DID that nobody has', ({ handle }) => setDns(handle, madeUpDid(1)), violations('document')],
    [
      "another's DID",
      async ({ handle }) => setDns(handle, await world.network.zone.resolveHandle('bob.test')),
      violations('handleBothWays'),
    ],
    [
      'a forged log',
      () => world.faults.inject('plc', '/log/audit', answerWith(200, [{}])),
      violations('plcLog'),
    ],
    [
      'a deactivated repo',
      ({ pdsUrl, accessJwt: token, handle, did }) => (
        setDns(handle, did),
        callPds(pdsUrl, 'com.atproto.server.deactivateAccount', { token, json: {} })
      ),
      { repo: 'violation', commit: 'unchecked' },
    ],
    [
      'another resource',
      () =>
        world.faults.inject(
          'one',
          RESOURCE,
          changing(RESOURCE, { resource: 'https://example.org' }),
        ),
      violations('protectedResource'),
    ],
    [
      'a page in place of metadata',
      () => world.faults.inject('one', RESOURCE, answerWith(200, '<html>')),
      violations('protectedResource'),
    ],
    [
      'no PKCE',
      () =>
        world.faults.inject(
          'one',
          SERVER,
          changing(SERVER, { code_challenge_methods_supported: [] }),
        ),
      violations('authorizationServer'),
    ],
    [
      'a host that is down',
      () => world.faults.inject('one', '/', hangUp),
      { pds: 'unchecked', repo: 'unchecked', commit: 'unchecked', protectedResource: 'unchecked' },
    ],
    [
      'a directory that is down',
      () => world.faults.inject('plc', '/', answerWith(503, 'Down')),
      { document: 'unchecked' },
    ],
  ])('finds %s', async (_name, spoil, expected) => {
    const account = await world.newAccount()
    await spoil(account)
    expect(troubleIn(await check(account))).toEqual(expected)
  })

  it.each(NON_ANSWERS)(
    'gives no verdict on a host that answers 200 with %s',
    async (_name, body) => {
      const account = await world.newAccount()
      world.faults.inject('one', '/xrpc/', serve(body))
      world.faults.inject('plc', '/log/audit', serve(body))
      expect(troubleIn(await check(account))).toEqual({
        plcLog: 'unchecked',
        pds: 'unchecked',
        repo: 'unchecked',
        commit: 'unchecked',
      })
      world.faults.inject('plc', '/did', serve(body))
      expect(troubleIn(await check(account))).toEqual({ document: 'unchecked' })
    },
  )

  it('finds a directory that serves another DID’s document, or a malformed one', async () => {
    const account = await world.newAccount()
    const document = await network().directory.document(account.did)
    for (const change of [{ id: madeUpDid(1) }, { service: 7 }]) {
      world.faults.inject('plc', '/did', answerWith(200, { ...document, ...change }))
      expect(troubleIn(await check(account))).toEqual({ document: 'violation' })
    }
  })

  it('says which record to publish for a handle that does not name the DID', async () => {
    const { did, handle } = await world.newAccount()
    world.network.zone.set(`_atproto.${handle}`, ['something else'])
    expect((await check({ did }))[0]).toMatchObject({
      status: 'violation',
      fix: `Publish exactly one TXT record at _atproto.${handle}, with the value did=${did}`,
    })
  })
})

describe('of a labeler', () => {
  let made = 0

  async function newLabeler() {
    const labeler = await startLabeler(stack, {
      dir: tempDir(stack),
      host: world.network.one,
      handle: `labeler${++made}.test`,
    })
    await labeler.label({ uri: madeUpDid(1), val: 'high-quality' })
    return labeler
  }

  it('passes the sandbox labeler, and sends reports only when told to, marked as tests', async () => {
    const { did, methods } = await newLabeler()
    const quiet = await cli()(`doctor labeler ${did}`)
    expect([quiet.status, skippedIn(quiet.json.checks), methods.reports]).toEqual([
      0,
      ['directReport', 'proxiedReport'],
      [],
    ])

    const env = { SIGNET_PASSWORD: PASSWORD }
    const { status, json } = await cli()(
      `doctor labeler ${did} --commit-report --account carol.two.test`,
      { env },
    )
    expect([status, json.checks.filter((row) => row.status !== 'pass')]).toEqual([0, []])
    const reportedBy = await world.network.zone.resolveHandle('carol.two.test')
    expect(methods.reports).toMatchObject(
      Array(2).fill({ reportedBy, reason: expect.stringMatching(/^TEST/) }),
    )
  })

  it('finds that an ordinary account is no labeler', async () => {
    const { status, json } = await cli()('doctor labeler alice.test')
    expect([status, troubleIn(json.checks)]).toEqual([
      1,
      { identity: 'violation', labelKey: 'violation' },
    ])
  })

  /** Changes how tokens are checked. `check` is the sound way. */
  const authenticating =
    (change) =>
    ({ did, methods }) => {
      const { authenticate: check } = methods
      methods.authenticate = (token) => change({ token, check, did })
    }
  const claimsIn = (token) => JSON.parse(Buffer.from(token.split('.')[1], 'base64url'))
  const declaring =
    (value) =>
    ({ did }) =>
      world.faults.inject(
        'one',
        encodeURIComponent(did),
        answerWith(200, { cid: 'bafyreiaaa', value }),
      )

  const BREAKAGES = {
    queryLabels: ({ methods }) => (methods.queryLabels = () => ({ results: [] })),
    'queryLabels, always empty': ({ methods }) => (methods.queryLabels = () => ({ labels: [] })),
    subscribeLabels: ({ methods }) =>
      (methods.subscribeLabels = (socket) => socket.send('{"labels":[]}')),
    'subscribeLabels, silent': ({ methods }) => (methods.subscribeLabels = () => {}),
    'subscribeLabels, out of order': ({ methods }) =>
      (methods.subscribeLabels = (socket) =>
        [2, 1].map((seq) =>
          socket.send(new MessageFrame({ seq, labels: [] }, { type: '#labels' }).toBytes()),
        )),
    labelSignatures: async ({ label }) =>
      label({ uri: madeUpDid(2), val: 'forged' }, await Secp256k1Keypair.create()),
    'labelSignatures, none': ({ labels }) => delete labels[0].sig,
    reportTypes: declaring({ subjectTypes: ['account'] }),
    missingToken: authenticating(({ token, check, did }) => (token ? check(token) : did)),
    garbageToken: authenticating(({ token, check }) => check(token && claimsIn(token) && token)),
    forgedToken: authenticating(({ token, check }) =>
      check(token).catch((error) =>
        /signature/.test(error.cause.message) && token !== 'not.a.token'
          ? claimsIn(token).iss
          : Promise.reject(error),
      ),
    ),
    wrongAudience: authenticating(({ token, check }) => check(token, null)),
    wrongMethod: authenticating(({ token, check, did }) => check(token, did, null)),
    expiredToken: authenticating(({ token, check }) =>
      check(token).catch((error) =>
        /expired/.test(error.cause.message) ? claimsIn(token).iss : Promise.reject(error),
      ),
    ),
    unadvertisedReason: ({ methods }) => (methods.reasonTypes = { includes: () => true }),
    directReport: ({ methods }) => (methods.reasonTypes = []),
  }

  it.each(Object.keys(BREAKAGES))(
    'finds a copy that is broken in %s, and nothing else in it',
    async (name) => {
      const labeler = await newLabeler()
      await BREAKAGES[name](labeler)
      const rows = await checkLabeler(network(), labeler.did, { commitsReports: true })
      expect(troubleIn(rows)).toEqual({ [name.split(',')[0]]: 'violation' })
    },
  )

  it('finds one that a host cannot pass a report on to', async () => {
    const { did } = await newLabeler()
    world.faults.inject(
      'two',
      `/xrpc/${CREATE_REPORT}`,
      answerWith(502, { error: 'UpstreamFailure' }),
    )
    const { json } = await cli()(`doctor labeler ${did} --commit-report --account carol.two.test`, {
      env: { SIGNET_PASSWORD: PASSWORD },
    })
    expect(troubleIn(json.checks)).toEqual({ proxiedReport: 'violation' })
  })

  it('gives no pass to one that refuses every token and advertises no reasons', async () => {
    const labeler = await newLabeler()
    authenticating(({ check }) => check(''))(labeler)
    declaring({ subjectTypes: ['account'] })(labeler)
    const rows = await checkLabeler(network(), labeler.did, { commitsReports: false })
    expect(troubleIn(rows)).toMatchObject({ forgedToken: 'unchecked', expiredToken: 'unchecked' })
  })

  it('gives no pass to one that refuses every token', async () => {
    const labeler = await newLabeler()
    authenticating(({ check }) => check(''))(labeler)
    const rows = await checkLabeler(network(), labeler.did, { commitsReports: false })
    expect(Object.entries(troubleIn(rows))).toEqual(
      ['forgedToken', 'wrongAudience', 'wrongMethod', 'expiredToken', 'unadvertisedReason'].map(
        (name) => [name, 'unchecked'],
      ),
    )
  })
})
