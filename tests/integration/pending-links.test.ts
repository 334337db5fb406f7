import { beforeAll, describe, expect, it } from 'vitest'
import { CONTRACT_PROOF, LINK, OLDER_LINK } from '#lib/core/wallet/collections.ts'
import { STANDARD_DEFINITION, toTypedData } from '#lib/core/wallet/typed-data.ts'
import { findPort } from '#sandbox/loopback.ts'
import { signLink } from '#sandbox/wallets.ts'
import { hangUp } from '../support/faults.ts'
import { groupService, outcome } from '../support/groups.ts'
import { storedRecords } from '../support/records.ts'
import { startSafes } from '../support/safe.ts'
import { useWorld } from '../support/use-world.ts'
import { newKey, startWalletFactory } from '../support/wallets.ts'

const DAY_MS = 86_400_000
const world = useWorld()
let chain, newSafe

beforeAll(async () => {
  chain = await startWalletFactory(world.network.chainUrl)
  newSafe = await startSafes(chain.client)
})

/** The wallet page's calls, from one browser and for one repo. */
function callsOf(browser, repo) {
  const post = (step, input) => browser.post(`/api/wallets/pending${step}?repo=${repo}`, input)
  const tryBegin = ({ address }, more) => post('', { address, chainId: 31337, ...more })
  return {
    tryBegin,
    begin: async (wallet, more) => (await tryBegin(wallet, more)).body,
    finish: ({ message: { nonce } }, signature) => post('/finish', { nonce, signature }),
    discard: ({ message: { nonce } }) => post('/discard', { nonce }),
  }
}

const typed = ({ collection, message }) => toTypedData(message, STANDARD_DEFINITION[collection])
const linksOf = async (did) => (await world.visitor().get(`/api/wallets?actor=${did}`)).body.links
const isShown = async (browser, { message }) =>
  (await browser.get('/settings/wallet')).text.includes(message.nonce)

async function begun(more) {
  const [account, safe] = [await world.signedIn(), await newSafe()]
  const calls = callsOf(account.browser, account.did)
  return { account, safe, calls, pending: await calls.begin(safe, more) }
}

/** As if the account's messages had been made that many days ago. */
async function age({ did }, days) {
  const stored = JSON.parse(await world.kv.get(`pending-links:${did}`)).map((one) => ({
    ...one,
    message: { ...one.message, timestamp: String(one.message.timestamp - days * 86_400) },
    expiresAt: new Date(Date.parse(one.expiresAt) - days * DAY_MS).toISOString(),
  }))
  await world.kv.set(`pending-links:${did}`, JSON.stringify(stored), DAY_MS)
  return stored
}

describe('a Safe of two owners', () => {
  it.each([LINK, OLDER_LINK])(
    'links in %s with both signatures, and not with one',
    async (collection) => {
      const { account, safe, calls, pending } = await begun({ collection })
      expect(
        (await calls.finish(pending, await safe.signTypedData(typed(pending), 1))).body,
      ).toEqual({
        error: 'TooFewOwners',
        message: expect.stringContaining(
          'needs 2 owners to sign, and this signature has room for only 1.',
        ),
      })
      expect(outcome(await calls.finish(pending))).toBe('409 LinkNotApproved')
      expect(await storedRecords(account, collection)).toEqual([])

      const pasted = ` ${(await safe.signTypedData(typed(pending))).slice(2).replace(/.{64}/g, '$&\n')}`
      expect((await calls.finish(pending, pasted)).body.isNew).toBe(true)
      expect(await linksOf(account.did)).toMatchObject([
        { collection, address: safe.address, verdict: 'valid', code: 'erc1271' },
      ])
      expect(outcome(await calls.finish(pending))).toBe('404 PendingLinkGone')
    },
  )

  it('links with no signature once it has approved the message on chain, but not in the older form', async () => {
    const { account, safe, calls, pending } = await begun()
    const older = await calls.begin(safe, { collection: OLDER_LINK })
    expect(outcome(await calls.finish(pending, '0x'))).toBe('409 LinkNotApproved')
    for (const one of [pending, older]) await safe.approveOnChain(typed(one))

    expect(outcome(await calls.finish(pending))).toBe(200)
    expect(await storedRecords(account, LINK)).toMatchObject([
      { value: { proof: { $type: CONTRACT_PROOF, signature: '0x', message: pending.message } } },
    ])
    expect(outcome(await calls.finish(older))).toBe('400 SignatureDoesNotFit')
    expect(await linksOf(account.did)).toMatchObject([{ verdict: 'valid' }])
  })

  it('is told apart from a wrong signature, from text that is none, and from other wallets', async () => {
    const { account, safe, calls, pending } = await begun()
    const another = (await signLink(safe, account.did)).signed.signature
    expect(outcome(await calls.finish(pending, another))).toBe('400 SignatureNotAccepted')
    for (const text of ['0x123', 'https://example.org', '00'.repeat(32_769)]) {
      expect((await calls.finish(pending, text)).body.message).toContain('not in a form')
    }
    const single = await chain.smartWallet()
    await single.deploy()
    expect(outcome(await calls.finish(await calls.begin(single), another))).toBe(
      '400 SignatureNotAccepted',
    )
    expect((await calls.finish(await calls.begin(newKey()), another)).body.message).toContain(
      'no wallet contract',
    )
    expect(await linksOf(account.did)).toEqual([])
  })
})

describe('a pending message', () => {
  it('is the same after a new sign-in 13 days later, and still links', async () => {
    const { account, safe, pending } = await begun()
    expect(Date.parse(pending.expiresAt) / DAY_MS - pending.message.timestamp / 86_400).toBeCloseTo(
      14,
    )
    await account.browser.post('/api/auth/logout')
    const [old] = await age(account, 13)

    const browser = await world.visitor().signIn(account.handle)
    const calls = callsOf(browser, account.did)
    expect(await isShown(browser, old)).toBe(true)
    expect(await calls.begin({ address: safe.address.toLowerCase() })).toEqual(old)
    expect(outcome(await calls.finish(old, await safe.signTypedData(typed(old))))).toBe(200)
  })

  it.each([
    ['expired', ({ account }) => age(account, 14)],
    ['discarded', ({ calls, pending }) => calls.discard(pending)],
  ])('gives way to a new one once it is %s', async (_how, end) => {
    const state = await begun()
    const { account, safe, calls, pending } = state
    await end(state)
    expect(await isShown(account.browser, pending)).toBe(false)
    expect(outcome(await calls.finish(pending, await safe.signTypedData(typed(pending))))).toBe(
      '404 PendingLinkGone',
    )
    expect((await calls.begin(safe)).message.nonce).toMatch(
      new RegExp(`^(?!${pending.message.nonce})\\d+$`),
    )
  })

  it('is dropped when its wallet is linked in another way', async () => {
    const { account, safe, pending } = await begun()
    await account.browser.post('/api/wallets', (await signLink(safe, account.did)).signed)
    expect(await isShown(account.browser, pending)).toBe(false)
    expect(await world.kv.get(`pending-links:${account.did}`)).toBeUndefined()
  })

  it('is one of at most ten, each on a chain that can be checked', async () => {
    const { safe, calls, pending } = await begun()
    expect(outcome(await calls.tryBegin(safe, { chainId: 777 }))).toBe('400 InvalidLink')
    const more = await Promise.all(Array.from({ length: 10 }, () => calls.tryBegin(newKey())))
    expect(more.map(outcome).filter((status) => status !== 200)).toEqual([
      '403 TooManyPendingLinks',
    ])
    expect(await calls.begin(safe)).toEqual(pending)
  })

  it('keeps its signature while the chain or the host is down, and calls neither a refusal', async () => {
    await using stack = new AsyncDisposableStack()
    const { account, safe, calls, pending } = await begun()
    const dead = { EVM_RPC_URL_31337: `http://127.0.0.1:${await findPort()}` }
    const cutOff = callsOf(account.browser.at(await world.startReplica(stack, dead)), account.did)
    expect(outcome(await cutOff.finish(pending))).toBe('503 LinkUnchecked')
    expect(outcome(await cutOff.finish(pending, await safe.signTypedData(typed(pending))))).toBe(
      '503 LinkUnchecked',
    )
    // One that is refused does not take its place.
    await calls.finish(pending, await safe.signTypedData(typed(pending), 1))
    expect(outcome(await calls.finish(pending))).toBe(200)

    const older = await calls.begin(safe, { collection: OLDER_LINK })
    world.faults.inject('one', 'putRecord', hangUp)
    expect((await calls.finish(older, await safe.signTypedData(typed(older)))).status).toBe(503)
    world.faults.clear()
    expect(outcome(await calls.finish(older))).toBe(200)
  })

  it('cannot be finished by a revoked session, and waits for the next', async () => {
    const { account, safe, calls, pending } = await begun()
    await safe.approveOnChain(typed(pending))
    await world.revokeAtPds(account)
    expect((await calls.finish(pending)).status).toBe(401)
    expect(await storedRecords(account, LINK)).toEqual([])
    const again = callsOf(await world.visitor().signIn(account.handle), account.did)
    expect(outcome(await again.finish(pending))).toBe(200)
  })

  it('of a group is shared by its admins, and kept from members and strangers', async () => {
    const people = []
    while (people.length < 4) people.push(await world.signedIn())
    const [owner, admin, member, stranger] = people
    const { repo } = await groupService(world.app).newGroup(owner, [
      [admin, 'admin'],
      [member, 'member'],
    ])
    for (const { browser } of people) await browser.post('/api/acting-as', { did: repo })
    const safe = await newSafe()
    const [pending, same] = await Promise.all(
      [owner, admin].map(({ browser }) => callsOf(browser, repo).begin(safe)),
    )
    expect([same, pending.message.did]).toEqual([pending, repo])
    expect(await Promise.all(people.map(({ browser }) => isShown(browser, pending)))).toEqual([
      true,
      true,
      false,
      false,
    ])

    const signature = await safe.signTypedData(typed(pending))
    for (const [browser, refusal] of [
      [member.browser, '403 Forbidden'],
      [stranger.browser, '403 NotOwnRepo'],
      [world.visitor(), '401 AuthRequired'],
    ]) {
      const { tryBegin, finish, discard } = callsOf(browser, repo)
      const answers = [
        await tryBegin(safe),
        await finish(pending, signature),
        await discard(pending),
      ]
      expect(answers.map(outcome)).toEqual(Array(3).fill(refusal))
    }
    const own = callsOf(stranger.browser, stranger.did)
    expect(outcome(await own.finish(pending, signature))).toBe('404 PendingLinkGone')
    expect(outcome(await own.finish(await own.begin(safe), signature))).toBe(
      '400 SignatureNotAccepted',
    )

    expect(outcome(await callsOf(admin.browser, repo).finish(pending, signature))).toBe(200)
    expect(await linksOf(repo)).toMatchObject([{ address: safe.address, verdict: 'valid' }])
  })
})
