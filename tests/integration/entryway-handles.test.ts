import { expect, it } from 'vitest'
import { answerWith, hangUp } from '../support/faults.ts'
import { outcome } from '../support/groups.ts'
import { useWorld } from '../support/use-world.ts'

// PDS two stands where an entryway would: PDS one, or a session on it, names it as the issuer.
const world = useWorld()
const check = ({ browser }, handle, repo = '') =>
  browser.get(`/api/handle?handle=${handle}${repo && `&repo=${repo}`}`)
const statusOf = async (...asked) => (await check(...asked)).body.status

async function signedInThroughEntryway() {
  const account = await world.signedIn()
  const grant = await world.grantOf(account.browser)
  await world.grants.replace({
    ...grant,
    tokenSet: { ...grant.tokenSet, iss: world.network.two.url },
  })
  return account
}

it('takes the endings, and who holds a handle, from the session’s issuer', async () => {
  const account = await signedInThroughEntryway()
  const seen = world.faults.watch()
  expect((await account.browser.get('/settings')).text).toContain('.two.test')
  expect(await statusOf(account, 'vacant.two.test')).toBe('available')
  expect(await statusOf(account, 'carol.two.test')).toBe('taken')
  expect(await statusOf(account, 'vacant.test')).toBe('absent')
  const asked = [...seen('describeServer'), ...seen('resolveHandle')]
  expect(new Set(asked.map(({ part }) => part))).toEqual(new Set(['two']))
})

it('finds the entryway of a group’s PDS, for its handle and for a new account', async () => {
  const account = await world.signedIn()
  const { groupDid } = (await account.browser.post('/api/groups', { handle: 'behind' })).body
  const resource = { authorization_servers: [world.network.two.url] }
  world.faults.inject('one', 'oauth-protected-resource', answerWith(200, resource))
  expect(await statusOf(account, 'vacant.two.test', groupDid)).toBe('available')
  expect((await account.browser.get(`/groups/${groupDid}/settings`)).text).toContain('.two.test')
  expect((await account.browser.post('/api/groups', { handle: 'front' })).body.handle).toBe(
    'front.two.test',
  )
})

it('asks an entryway itself, which names no issuer', async () => {
  const account = await world.signedIn()
  world.faults.inject('one', 'oauth-protected-resource', answerWith(404, 'Not found'))
  expect(await statusOf(account, 'vacant.test', 'new')).toBe('available')
})

it.each([
  [404, 'Not found'],
  [501, { error: 'MethodNotImplemented' }],
])('asks the PDS when its issuer only signs people in, and answers %i', async (status, body) => {
  const account = await signedInThroughEntryway()
  world.faults.inject('two', 'describeServer', answerWith(status, body))
  expect(await statusOf(account, 'vacant.test')).toBe('available')
})

it.each([
  ['hangs up', hangUp],
  ['answers 502', answerWith(502, 'Bad gateway')],
])('offers none of the PDS’s endings while the entryway %s', async (_name, fault) => {
  const account = await signedInThroughEntryway()
  world.faults.inject('two', 'describeServer', fault)
  expect(outcome(await check(account, 'vacant.test'))).toBe('503 HostUnavailable')
})
