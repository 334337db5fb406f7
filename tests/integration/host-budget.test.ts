import { setTimeout as sleep } from 'node:timers/promises'
import { MemoryRateLimiter } from '@atproto/xrpc-server'
import { unzipSync } from 'fflate'
import pLimit from 'p-limit'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { exportZip } from '#lib/features/portability/export-zip.ts'
import { createLog } from '#lib/platform/log.ts'
import { createHostBudget } from '#lib/platform/outbound/budget/host-budget.ts'
import { createOutboundClient } from '#lib/platform/outbound/client.ts'
import { LOOPBACK_HOSTS } from '#lib/platform/outbound/policy.ts'
import { callWithoutToken, callWithToken, jsonInput } from '#lib/platform/outbound/xrpc.ts'
import { runInRequest, withPriority } from '#lib/platform/request-context.ts'
import { outcome } from '../support/groups.ts'
import { activity, createdAt, FOLLOW, writeFollow, writeMany } from '../support/records.ts'
import { openServices } from '../support/services.ts'
import { useWorld } from '../support/use-world.ts'

const world = useWorld({}, { rateLimits: true })

const HELD = '429 HostBudgetSpent'
const count = (outcomes, wanted) => outcomes.filter((one) => one === wanted).length
const listFollows = (browser, repo) =>
  browser.query('com.atproto.repo.listRecords', { repo, collection: FOLLOW })

it(
  'keeps one person’s 2,927 reads, over two replicas, from using up anyone else’s',
  { timeout: 240_000 },
  async () => {
    await using stack = new AsyncDisposableStack()
    const [flooder, neighbour] = [await world.signedIn(), await world.signedIn()]
    const replica = await world.startReplica(stack)
    const browsers = [flooder.browser, flooder.browser.at(replica)]
    const seen = world.faults.watch()

    const answers = await pLimit(8).map(Array(2927).keys(), (at) =>
      at % 10 < 2 ? browsers[at % 2].whoAmI() : listFollows(browsers[at % 2], flooder.did),
    )
    // Half of what lies above the reserve of 300. Counted apart, the replicas would allow 1,800.
    const outcomes = answers.map(outcome)
    expect(count(outcomes, 200)).toBeGreaterThan(1300)
    expect(count(outcomes, 200)).toBeLessThan(1420)
    expect(count(outcomes, HELD)).toBe(2927 - count(outcomes, 200))

    const own = await listFollows(neighbour.browser, neighbour.did)
    const refusal = await listFollows(flooder.browser, flooder.did)
    const resetIn = Number(own.headers['ratelimit-reset']) - Date.now() / 1000
    expect(Number(refusal.headers['retry-after']) - resetIn).toSatisfy((by) => by > 0 && by < 6)
    expect(refusal.body.message).toContain(`in ${refusal.headers['retry-after']} seconds`)

    await world.expireToken(flooder.browser)
    const newcomer = await world.signedIn()
    const others = [
      own,
      await listFollows(world.visitor().at(replica), newcomer.did),
      await newcomer.browser.whoAmI(),
      await writeFollow(neighbour),
      await writeFollow(flooder),
    ]
    expect(others.map(outcome)).toEqual(others.map(() => 200))
    expect(seen('/').filter(({ status }) => status === 429)).toEqual([])

    // A session whose share is spent is still checked with its host. This replica has yet to check it.
    const second = await world.visitor().signIn(flooder.handle)
    await world.grants.replace({ ...(await world.grantOf(second)), refreshedAt: 0 })
    await world.revokeAtPds(flooder)
    expect((await second.at(replica).get('/api/auth/session')).body).toEqual({ did: null })
  },
)

describe('with the PDS’s own limiter made smaller', () => {
  const host = () => world.network.two.url
  let windows = 0

  /** Starts a new window for the address, of this size, which no replica has heard of. */
  async function limitTo(points, duration = 300) {
    const keyPrefix = `window-${++windows}`
    const shared = Object.getPrototypeOf(MemoryRateLimiter.prototype)
    const spy = vi.spyOn(MemoryRateLimiter.prototype, 'consume').mockImplementation(function (
      ...call
    ) {
      if (/global-ip|^window-/.test(this.limiter.keyPrefix)) {
        Object.assign(this.limiter, { keyPrefix, points, duration })
      }
      return shared.consume.apply(this, call)
    })
    onTestFinished(() => spy.mockRestore())
    for (const key of await world.redis.client.keys('signet:budget:*')) {
      await world.redis.client.del(key)
    }
  }

  const newReplica = () =>
    createOutboundClient(LOOPBACK_HOSTS, undefined, createHostBudget(world.kv, createLog('silent')))
  const DESCRIBE = { nsid: 'com.atproto.server.describeServer' }
  const failure = (error) => `${error.status} ${error.code}`
  const ask = (replica) => callWithoutToken(replica, host(), DESCRIBE).then(() => 200, failure)

  let strangers = 0
  const as = (who, work) => runInRequest({ id: 'a test', ...who }, work)
  const visitor = () => ({ address: () => `visitor ${++strangers}` })
  const person = () => ({ account: `did:web:person${++strangers}.test` })

  async function untilRefused(call) {
    let served = 0
    for (let result; (result = await call()) !== HELD; served++) expect(result).toBe(200)
    return served
  }

  function follow(replica, { did, accessJwt }) {
    const record = { $type: FOLLOW, subject: did, createdAt }
    const input = jsonInput({ repo: did, collection: FOLLOW, record })
    const call = { nsid: 'com.atproto.repo.createRecord', input }
    return callWithToken(replica, host(), accessJwt, call).then(() => 200, failure)
  }

  it('stops what says nothing of itself, then visitors, then readers, and leaves writes the rest', async () => {
    const account = await world.newAccount('two')
    await limitTo(100, 3000)
    const replica = newReplica()
    expect(await untilRefused(() => ask(replica))).toBeOneOf([20, 21])
    await untilRefused(() => as(visitor(), () => ask(replica)))
    expect(await untilRefused(() => as(person(), () => ask(replica)))).toBe(20)

    const writer = { account: account.did, isChange: true }
    expect(await as(writer, () => ask(replica))).toBe(200)
    expect(await as(writer, () => follow(replica, account))).toBe(200)
    expect(await follow(replica, account)).toBe(200)
    expect(await as({ ...visitor(), isChange: true }, () => ask(replica))).toBe(HELD)
    const last = await withPriority('essential', () => callWithoutToken(replica, host(), DESCRIBE))
    expect(last.headers.get('ratelimit-remaining')).toBe('6')
  })

  it('gives a flood of writes half, and counts calls that are sent at once', async () => {
    const account = await world.newAccount('two')
    await limitTo(60)
    const replica = newReplica()
    const flooder = { account: account.did }
    await as(person(), () => ask(replica))
    const burst = Array.from({ length: 60 }, () => as(flooder, () => follow(replica, account)))
    expect(count(await Promise.all(burst), 200)).toBe(30)
    expect(await as(person(), () => ask(replica))).toBe(200)
  })

  it('serves a caller who comes back when Retry-After said', async () => {
    await limitTo(20, 8)
    const [replica, reader] = [newReplica(), person()]
    const read = () => as(reader, () => callWithoutToken(replica, host(), DESCRIBE))
    await untilRefused(() => read().then(() => 200, failure))
    const { headers } = await read().catch((error) => error)
    expect(Number(headers['retry-after'])).toBeLessThanOrEqual(10)
    await sleep(headers['retry-after'] * 1000)
    expect((await read()).headers.get('ratelimit-remaining')).toBe('19')
  })

  it('takes neither an account’s limit nor a route’s for the address’s', async () => {
    const { did, accessJwt } = await world.newAccount('two')
    await limitTo(100)
    const rename = {
      nsid: 'com.atproto.identity.updateHandle',
      input: jsonInput({ handle: 'a.b' }),
    }
    const [cold, warm] = [newReplica(), newReplica()]
    await ask(warm)
    const refusals = []
    for (let turn = 0; turn < 12; turn++) {
      const renaming = callWithToken(turn % 2 ? cold : warm, host(), accessJwt, rename)
      refusals.push(await renaming.catch((error) => error))
    }
    expect(refusals.at(-1)).toMatchObject({
      status: 429,
      headers: { 'ratelimit-policy': '10;w=300', 'ratelimit-remaining': '0' },
    })
    expect([await ask(cold), await ask(warm)]).toEqual([200, 200])

    const url = new URL(`/xrpc/com.atproto.sync.getRepo?did=${did}`, host())
    const replica = newReplica()
    const car = await replica.request(url, {}, { maxBytes: 1e6, timeoutMs: 10_000 })
    expect(car.headers.get('ratelimit-policy')).toBe('6000;w=300')
    expect(await untilRefused(() => as(visitor(), () => ask(replica)))).toBe(100 - 15 - 30)
  })

  it('tells a replica that has made no call how little is left', async () => {
    await limitTo(40)
    const busy = newReplica()
    await untilRefused(() => as(visitor(), () => ask(busy)))
    const seen = world.faults.watch()
    expect(await ask(newReplica())).toBe(HELD)
    expect(seen('/xrpc/')).toEqual([])
    const lives = await world.redis.client.pttl(`signet:budget:${host()}`)
    expect(lives).toSatisfy((ms) => ms > 0 && ms <= 302_000)
  })

  it.each([
    ['silent', 'freeze', 'thaw'],
    ['gone', 'stop', 'start'],
  ])('goes on calling, and on holding a flood back, while the store is %s', async (_, down, up) => {
    await limitTo(60)
    await world.redis[down]()
    onTestFinished(async () => {
      await world.redis[up]()
      await vi.waitFor(() => world.kv.get('health'), 20_000)
    })
    const [replica, flooder] = [newReplica(), person()]
    expect(await ask(replica)).toBe(200)
    expect(await untilRefused(() => as(flooder, () => ask(replica)))).toBe(27)
    expect(await as(person(), () => ask(replica))).toBe(200)
  })

  it('has an export wait its turn and finish whole, while visitors are served', async () => {
    const { did, ...login } = await world.newAccount('two')
    const kinds = Array.from({ length: 30 }, (_one, at) => ({ $type: `org.example.kind${at}` }))
    await writeMany({ did, ...login }, kinds)
    await limitTo(40, 10)
    const outbound = newReplica()
    const deps = { outbound, directory: { locate: async () => ({ did, pds: host() }) } }
    const seen = world.faults.watch()
    const zip = as({ account: did }, async () => new Response(await exportZip(deps, did)).bytes())

    // Its 32 calls would fit in the host's first window, and would leave visitors nothing.
    await expect.poll(() => seen('listRecords').length).toBeGreaterThan(15)
    expect(await as(visitor(), () => ask(outbound))).toBe(200)
    expect(Object.keys(unzipSync(await zip))).toHaveLength(kinds.length + 1)
    expect(seen('/').filter(({ status }) => status === 429)).toEqual([])
  })

  it('has a backfill come back later, and counts no failure', async () => {
    const account = await world.newAccount('two')
    await writeMany(account, [activity({ createdAt })])
    await limitTo(20, 25)
    const { services, deps } = await openServices({ ...world.settings, LOG_LEVEL: 'silent' })
    onTestFinished(() => services.close())
    await untilRefused(() => as(visitor(), () => ask(deps.outbound)))
    const rowsOf = (table) =>
      deps.db.selectFrom(table).selectAll().where('did', '=', account.did).execute()

    const seen = world.faults.watch()
    await deps.db.deleteFrom('index_backfills').execute()
    await services.indexer.catchUp(account.did)
    services.indexer.startJobs()
    await sleep(3000)
    expect(seen('/xrpc/')).toEqual([])
    expect(await rowsOf('index_backfills')).toMatchObject([{ failures: 0 }])
    await expect.poll(() => rowsOf('index_records'), { timeout: 60_000 }).toHaveLength(1)
  })
})
