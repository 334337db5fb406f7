import { text } from 'node:stream/consumers'
import { beforeEach, expect, it } from 'vitest'
import { recordPath } from '#lib/features/profile/path.ts'
import { serveHttp } from '#sandbox/loopback.ts'
import { signLink } from '#sandbox/wallets.ts'
import { outcome } from '../support/groups.ts'
import { activity, contributor, write, writeFollow, writeMany } from '../support/records.ts'
import { madeUpDid } from '../support/streams.ts'
import { useWorld } from '../support/use-world.ts'
import { Visitor } from '../support/visitor.ts'
import { newKey } from '../support/wallets.ts'

const world = useWorld({ LOOKUP_RATE_LIMIT: '30', ACCOUNT_RATE_LIMIT: '4' })

async function resetCounters() {
  const keys = await world.redis.client.keys('signet:rate:*')
  if (keys.length > 0) await world.redis.client.del(keys)
}
const spent = async () => Number(await world.kv.get('rate:lookup:127.0.0.1'))
const lookUp = (browser) => browser.get('/api/resolve?actor=alice.test')

beforeEach(resetCounters)

it('gives an account an allowance for its lookups, by route or by page, and leaves its own writes alone', async () => {
  const person = await world.signedIn()
  const { browser, did } = person
  const choices = () =>
    browser.get(`/api/records/choices?repo=${did}&collection=${activity().$type}`)
  const asked = [lookUp, choices, () => browser.get('/explore'), () => browser.get('/settings')]
  for (const ask of asked) expect((await ask(browser)).status).toBe(200)
  for (const ask of asked) {
    const { status, headers, text } = await ask(browser)
    expect([status, Number(headers['retry-after']) > 0]).toEqual([429, true])
    expect(text).toContain('Your account is over the limit of 4 lookups a minute')
  }

  expect(outcome(await writeFollow(person))).toBe(200)
  expect(outcome(await lookUp(world.visitor()))).toBe(200)
  expect(outcome(await lookUp((await world.signedIn()).browser))).toBe(200)
  expect(outcome(await browser.post('/api/auth/logout', { everywhere: true }))).toBe(200)
})

it('lets no address multiply that allowance by more than five, however many accounts it makes', async () => {
  const browsers = []
  while (browsers.length < 6) browsers.push((await world.signedIn()).browser)
  const outcomes = []
  for (const browser of browsers) {
    for (let count = 0; count < 4; count++) outcomes.push(outcome(await lookUp(browser)))
  }
  expect(outcomes).toEqual([...Array(20).fill(200), ...Array(4).fill('429 RateLimited')])
})

it.each([
  ['route', (did) => `/api/wallets?actor=${did}`],
  ['page', (did) => `/profile/${did}`],
])(
  'counts each call to a chain that a %s causes, and makes none past the allowance',
  async (_kind, pathOf) => {
    await using stack = new AsyncDisposableStack()
    let calls = 0
    const node = await serveHttp(stack, 0, async (request, response) => {
      const body = await text(request)
      if (body.includes('eth_call')) calls++
      const headers = { 'content-type': 'application/json' }
      const answer = await fetch(world.network.chainUrl, { method: 'POST', headers, body })
      response.writeHead(200, headers).end(await answer.text())
    })
    const visitor = new Visitor(
      await world.startReplica(stack, { EVM_RPC_URL_31337: `http://127.0.0.1:${node.port}` }),
    )
    const account = await world.newAccount()
    // Signed by another key than the address's, so only the chain can say whether a contract is there.
    const forge = async () =>
      (await signLink({ ...newKey(), address: newKey().address }, account.did)).record
    await writeMany(account, await Promise.all(Array.from({ length: 100 }, forge)))

    expect((await visitor.get(pathOf(account.did))).status).toBe(200)
    expect(calls).toBeGreaterThan(20)
    expect(calls).toBeLessThan(30)
    expect(outcome(await lookUp(visitor))).toBe('429 RateLimited')
  },
)

it('counts a page by the requests that it makes to hosts, ten as one lookup', async () => {
  const author = await world.newAccount()
  // Each costs two requests to the directory: one for its repo, and one for its handle.
  const contributors = Array.from({ length: 30 }, (_one, at) =>
    contributor(madeUpDid(`nobody ${at}`)),
  )
  const { uri } = await write(author, activity({ contributors }))
  expect((await world.visitor().get(recordPath(uri))).status).toBe(200)
  await expect.poll(spent).toBeGreaterThanOrEqual(1 + 6)
  expect(await spent()).toBeLessThan(12)
})
