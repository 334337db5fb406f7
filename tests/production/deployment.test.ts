import { once } from 'node:events'
import { connect } from 'node:net'
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'
import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest'
import { LINK } from '#lib/core/wallet/collections.ts'
import { ACTIVITY } from '#lib/network/lexicons/collections.ts'
import { createGrantStore } from '#lib/auth/grants.ts'
import { createRedisStore } from '#lib/platform/kv/redis.ts'
import { createLog } from '#lib/platform/log.ts'
import { createSealer } from '#lib/platform/sealer.ts'
import { digest } from '#lib/platform/tokens.ts'
import { signLink } from '#sandbox/wallets.ts'
import { activity, createdAt, FOLLOW, storedRecords, writeFollow } from '../support/records.ts'
import { runDoctor } from './rig/doctor.ts'
import { ENTRYWAY_URL, PDS_URL, SHARD_URL } from './rig/network.ts'
import { newAccount, newName, signedIn, visitor } from './rig/people.ts'
import { startNginx } from './rig/proxies.ts'

const BASE = 8453
const SESSION_COOKIE = '__Host-signet_session'
const { settings } = inject('rig')
const stack = new AsyncDisposableStack()
beforeAll(async () => void (await startNginx(stack)))
afterAll(() => stack.disposeAsync())

it.each([3000, 3001])('listens on port %i of 127.0.0.1 alone', async (port) => {
  await expect(once(connect(port, '127.0.0.2'), 'connect')).rejects.toMatchObject({
    code: 'ECONNREFUSED',
  })
})

it('reaches the database only with its private CA', async () => {
  const DATABASE_URL = settings.DATABASE_URL.replace(/&sslrootcert=.*/, '')
  expect((await runDoctor({ DATABASE_URL })).trouble.database).toMatch(/^violation: .*certificate/)
})

describe.each([
  ['a PDS', PDS_URL, PDS_URL],
  ['a PDS behind an entryway', ENTRYWAY_URL, SHARD_URL],
])('someone on %s', (_name, issuer, pdsUrl) => {
  it('signs in to a confidential client, writes, and signs out', async () => {
    const [account, browser] = [await newAccount(issuer), visitor()]
    const started = await browser.post('/api/auth/login', { input: account.handle })
    const { origin, searchParams } = new URL(started.body.url)
    expect(origin).toBe(issuer)
    const client = await (await fetch(searchParams.get('client_id'))).json()
    expect(client.token_endpoint_auth_method).toBe('private_key_jwt')

    await browser.signIn(account.handle)
    expect([...browser.cookies.keys()]).toContain(SESSION_COOKIE)
    expect((await browser.whoAmI()).body).toMatchObject({ did: account.did, email: account.email })
    expect((await writeFollow({ ...account, browser })).status).toBe(200)
    expect(await storedRecords({ ...account, pdsUrl }, FOLLOW)).toHaveLength(1)
    expect((await browser.post('/api/auth/logout')).body).toEqual({ revoked: true })
    expect((await browser.whoAmI()).status).toBe(401)
  })

  it('has their token refreshed when it runs out', async () => {
    const account = await signedIn(issuer)
    const kv = createRedisStore(settings.REDIS_URL, createLog('silent'))
    stack.defer(() => kv.close())
    const grants = createGrantStore(kv, createSealer([settings.COOKIE_SECRET]))
    const stored = () => grants.get(digest(account.browser.cookies.get(SESSION_COOKIE)))
    const { tokenSet, ...grant } = await stored()
    const expires_at = new Date(0).toISOString()
    await grants.replace({ ...grant, tokenSet: { ...tokenSet, expires_at } })

    expect((await writeFollow(account)).status).toBe(200)
    expect((await stored()).tokenSet.refresh_token).not.toBe(tokenSet.refresh_token)
  })

  it('makes a group, and publishes as it', async () => {
    const { browser, handle } = await signedIn(issuer)
    const made = await browser.post('/api/groups', { handle: newName(), displayName: 'Reef Watch' })
    expect([made.status, made.body.error]).toEqual([200, undefined])
    const { groupDid } = made.body
    const written = await browser.procedure('com.atproto.repo.createRecord', {
      repo: groupDid,
      collection: ACTIVITY,
      record: activity({ createdAt }),
    })
    expect(await storedRecords({ did: groupDid, pdsUrl: PDS_URL }, ACTIVITY)).toMatchObject([
      { uri: written.body.uri },
    ])
    await expect
      .poll(async () => (await visitor().get(`/groups/${made.body.handle}`)).text)
      .toMatch(new RegExp(`Reef Watch.*${handle}`, 's'))
  })

  it('links a wallet, which a stranger finds verified by its address', async () => {
    const { browser, did } = await signedIn(issuer)
    const wallet = privateKeyToAccount(generatePrivateKey())
    const { signed } = await signLink(wallet, did, LINK, BASE)
    expect((await browser.post('/api/wallets', signed)).body).toMatchObject({ isNew: true })
    await expect
      .poll(async () => (await visitor().get(`/api/wallets?address=${wallet.address}`)).body.links)
      .toMatchObject([{ did, chainId: BASE, verdict: 'valid' }])
  })
})

it('offers the entryway’s handle endings, and not its PDS’s, and changes a handle to one', async () => {
  const [{ browser, did }, neighbour] = [
    await signedIn(ENTRYWAY_URL),
    await newAccount(ENTRYWAY_URL),
  ]
  const statusOf = async (handle) => (await browser.get(`/api/handle?handle=${handle}`)).body.status
  const { text } = await browser.get('/settings')
  expect([text.includes('".entryway.rig'), text.includes('.shard.rig')]).toEqual([true, false])

  const handle = `${newName()}.entryway.rig`
  expect(await statusOf(handle)).toBe('available')
  expect(await statusOf(neighbour.handle)).toBe('taken')
  expect(await statusOf(`${newName()}.shard.rig`)).toBe('absent')
  expect((await browser.procedure('com.atproto.identity.updateHandle', { handle })).status).toBe(
    200,
  )
  expect((await visitor().get(`/api/resolve?actor=${handle}`)).body).toEqual({
    did,
    handle,
    pds: SHARD_URL,
  })
})
