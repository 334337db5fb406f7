import { resolve } from 'node:path'
import { expect, it } from 'vitest'
import { NODE_FLAGS } from '../../scripts/node-flags.ts'
import { startApp } from '../support/app.ts'
import { startUpstashBridge } from '../support/upstash-bridge.ts'
import { useWorld } from '../support/use-world.ts'

const world = useWorld()

/** The app as Vercel runs it, with Upstash under Vercel's names for it. */
async function startFunction(stack) {
  const { url, token } = await startUpstashBridge(stack, world.redis.client)
  const settings = {
    ...world.settings,
    PUBLIC_URL: world.app.origin,
    REDIS_URL: '',
    KV_REST_API_URL: url,
    KV_REST_API_TOKEN: token,
  }
  const nodeFlags = [...NODE_FLAGS, '--import', resolve('tests/support/serverless-host.js')]
  return startApp(stack, settings, { server: 'Next’s server', nodeFlags })
}

/** Gets `path` with a session whose refresh the host holds back until the answer is out. */
async function answerBeforeRefresh(app, path, mode) {
  const { browser, handle } = await world.signedIn()
  await world.expireToken(browser)
  const stale = { ...(await world.grantOf(browser)), refreshedAt: 0 }
  await world.grants.replace(stale)
  const answered = Promise.withResolvers()
  world.faults.inject('one', '/oauth/token', (_request, _response, pass) =>
    answered.promise.then(pass),
  )
  const { status, text } = await browser.at(app).get(path, { 'x-pause': mode })
  expect([status, text]).toEqual([200, expect.stringContaining(handle)])
  answered.resolve()

  await expect.poll(app.output).toContain('\npaused\n')
  const { tokenSet } = await world.grantOf(browser)
  return {
    browser,
    isRefreshed: tokenSet.access_token !== stale.tokenSet.access_token,
    isLocked: (await world.kv.get(`lock:refresh:${stale.id}`)) !== undefined,
  }
}

it.each([
  ['a route', '/api/auth/session'],
  ['a page', '/tools'],
  ['what runs before a page', '/profile/bob.test'],
])('finishes a refresh that outlives %s, before the process is paused', async (_name, path) => {
  await using stack = new AsyncDisposableStack()
  const { browser, ...left } = await answerBeforeRefresh(
    await startFunction(stack),
    path,
    'when-done',
  )
  expect(left).toEqual({ isRefreshed: true, isLocked: false })
  expect((await browser.whoAmI()).status).toBe(200)
})

it('leaves the session locked on a host that pauses at once', async () => {
  await using stack = new AsyncDisposableStack()
  const app = await startFunction(stack)
  expect(await answerBeforeRefresh(app, '/api/auth/session', 'at-once')).toMatchObject({
    isRefreshed: false,
    isLocked: true,
  })
})

it('has written its log by the time that it is paused', async () => {
  await using stack = new AsyncDisposableStack()
  const app = await startFunction(stack)
  const { browser } = await world.signedIn()
  await browser.at(app).post('/api/auth/logout', {}, { 'x-pause': 'when-done' })
  await expect.poll(app.output).toContain('\npaused\n')
  expect(app.output()).toContain('session ended')
})
