import { spawn } from 'node:child_process'
import { devNull } from 'node:os'
import { chromium } from '@playwright/test'
import { describe, expect, it, onTestFinished } from 'vitest'
import { findPort } from '#sandbox/loopback.ts'
import { stopProcess, untilHealthy } from '../../scripts/app-process.ts'
import { captureOutput, cleanEnv, SERVERS } from '../support/app.ts'
import { chromiumOptions } from '../support/chromium.ts'
import { answerWith, hangUp } from '../support/faults.ts'
import { execute } from '../support/postgres.ts'
import { FOLLOW } from '../support/records.ts'
import { useWorld } from '../support/use-world.ts'
import { Visitor } from '../support/visitor.ts'

const METRICS_TOKEN = 'a token for tests'
const UUID = /^[\da-f-]{36}$/

const scrape = async (app) =>
  (await new Visitor(app).get('/metrics', { authorization: `Bearer ${METRICS_TOKEN}` })).text

const linesOf = (app, id) =>
  app
    .output()
    .split('\n')
    .filter((line) => line.includes(`"requestId":"${id}"`))
    .map((line) => JSON.parse(line))

const expectLogged = (app, id, ...messages) =>
  expect
    .poll(() => linesOf(app, id).map(({ msg }) => msg))
    .toEqual(expect.arrayContaining(messages))

describe.each(Object.keys(SERVERS))('under %s', (server) => {
  const world = useWorld({ METRICS_TOKEN, TRUSTED_PROXIES: '127.0.0.1' }, { server })

  it('requests are counted and timed by the pattern of their route', async () => {
    const paths = {
      '/profile/alice.test': '/profile/[actor]',
      '/sign-in?returnTo=/settings': '/sign-in',
      '/api/resolve?actor=alice.test': '/api/resolve',
      '/.well-known/jwks.json': '/.well-known/jwks.json',
      '/api/xrpc/made.up.one': '/api/xrpc/[nsid]',
      '/api/made/up': '/api/[...unknown]',
      '/made-up': 'other',
    }
    for (const [path, route] of Object.entries(paths)) {
      const { status } = await world.visitor().get(path)
      const counted = `signet_http_requests_total{route="${route}",method="GET",status="${status}"}`
      await expect.poll(() => scrape(world.app)).toContain(counted)
    }
    const text = await scrape(world.app)
    expect(text).toContain('signet_http_request_duration_seconds_count{route="/profile/[actor]"} 1')
    expect(text).not.toMatch(/alice|made/)
  })

  it('calls are counted by host, and failed refreshes by cause', async () => {
    const account = await world.signedIn()
    await world.expireToken(account.browser)
    world.faults.inject('one', '/oauth/token', answerWith(503, ''))
    expect((await account.browser.whoAmI()).status).toBe(503)
    world.faults.clear()
    await world.revokeAtPds(account)
    expect((await account.browser.whoAmI()).status).toBe(401)

    const host = new URL(account.pdsUrl).host
    expect((await scrape(world.app)).split('\n')).toEqual(
      expect.arrayContaining([
        `signet_outbound_requests_total{host="${host}",outcome="5xx"} 1`,
        'signet_refreshes_total 2',
        'signet_refresh_failures_total{cause="HostUnavailable"} 1',
        'signet_refresh_failures_total{cause="refused by the host"} 1',
      ]),
    )
  })

  it('each of several failures at once has its own id, in its header and its log lines', async () => {
    const { did } = await world.newAccount()
    world.faults.inject('one', '/xrpc/', hangUp)
    const read = () =>
      world.visitor().query('com.atproto.repo.listRecords', { repo: did, collection: FOLLOW })
    for (const { headers, body } of await Promise.all([read(), read(), read()])) {
      expect(Object.keys(body)).toEqual(['error', 'message'])
      expect(headers['x-request-id']).toMatch(UUID)
      await expect
        .poll(() => linesOf(world.app, headers['x-request-id']).map(({ msg }) => msg))
        .toSatisfy((messages) => messages.sort().join() === 'request,request failed')
    }
  })

  it.each([
    ['plc', (did) => `/profile/${did}`],
    ['one', (did) => `/profile/${did}`],
    ['one', (did) => `/records/${did}/${FOLLOW}/3kabcdefghijk`],
  ])('a page that %s has failed shows the id', async (part, pathOf) => {
    const { did } = await world.newAccount()
    world.faults.inject(part, '/', hangUp)
    const { headers, text } = await world.visitor().get(pathOf(did))
    const id = headers['x-request-id']
    expect(/<main.*<\/main>/s.exec(text)[0]).toContain(`Request ID: ${id}`)
    await expectLogged(world.app, id, 'page data not loaded', 'request')
  })

  it('the page for a bug shows the id, under which the log has the error', async () => {
    const rename = (from, to) =>
      execute(world.settings.DATABASE_URL, `alter table ${from} rename to ${to}`)
    await rename('index_records', 'mislaid')
    onTestFinished(() => rename('mislaid', 'index_records'))
    await using browser = await chromium.launch(chromiumOptions())
    const page = await browser.newPage()
    const answer = await page.goto(`${world.app.url}/explore`)
    const id = answer.headers()['x-request-id']
    expect(answer.status()).toBe(500)
    await page.getByText(`Request ID: ${id}`).waitFor()
    await expect
      .poll(() => linesOf(world.app, id))
      .toContainEqual(expect.objectContaining({ level: 'error', route: '/explore' }))
  })

  it('an id is taken from a trusted proxy alone, and only if it is well formed', async () => {
    await using stack = new AsyncDisposableStack()
    const idFor = async (app, given) =>
      (await new Visitor(app).get('/sign-in', { 'x-request-id': given })).headers['x-request-id']
    const nginxs = 'ab'.repeat(16)
    expect(await idFor(world.app, nginxs)).toBe(nginxs)
    await expectLogged(world.app, nginxs, 'request')
    for (const given of ['short', 'x'.repeat(65), '<b>bold words</b>', [nginxs, nginxs]]) {
      expect(await idFor(world.app, given)).toMatch(UUID)
    }
    const exposed = await world.startReplica(stack, { TRUSTED_PROXIES: '' })
    expect(await idFor(exposed, nginxs)).toMatch(UUID)
  })

  it.runIf(server === 'Signet’s server')('`signet index` reports likewise', async () => {
    const INDEX_PORT = String(await findPort())
    const env = { ...cleanEnv(), ...world.settings, LISTEN_HOST: '127.0.0.1', INDEX_PORT }
    const args = ['dist/cli/main.js', 'index', '--settings', devNull]
    const child = spawn(process.execPath, args, { env })
    onTestFinished(() => stopProcess(child, 'SIGKILL'))
    const index = { url: `http://127.0.0.1:${INDEX_PORT}`, output: captureOutput(child) }
    await untilHealthy(child, index.url)

    const { did, pdsUrl } = await world.signedIn()
    const { headers } = await new Visitor(index).get(`/${did}`)
    await expectLogged(index, headers['x-request-id'], 'request')
    await expect
      .poll(() => scrape(index))
      .toContain(`signet_outbound_requests_total{host="${new URL(pdsUrl).host}",outcome="2xx"}`)
    expect(await scrape(index)).toContain('{route="other",method="GET",status="404"} 1')
  })

  it('the figures are still there while the database is down', async () => {
    expect(await scrape(world.app)).toContain('signet_database_up 1')
    const url = new URL(world.settings.DATABASE_URL)
    const name = url.pathname.slice(1)
    url.pathname = '/postgres'
    await execute(url.href, `alter database "${name}" allow_connections false`)
    await execute(
      url.href,
      `select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = '${name}'`,
    )
    expect(await scrape(world.app)).toMatch(/signet_http_requests_total.*signet_database_up 0/s)
  })
})
