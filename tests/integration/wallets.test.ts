import { parseSignature, serializeErc6492Signature, toHex } from 'viem'
import { beforeAll, describe, expect, it, vi } from 'vitest'
import { CONTRACT_PROOF, KEY_PROOF, LINK, OLDER_LINK } from '#lib/core/wallet/collections.ts'
import { verifyLink } from '#lib/core/wallet/verify-link.ts'
import { createLinkChecker } from '#lib/features/wallet-links/link-checker.ts'
import { createChainAccess } from '#lib/network/chains.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { createOutboundClient } from '#lib/platform/outbound/client.ts'
import { LOOPBACK_HOSTS } from '#lib/platform/outbound/policy.ts'
import { callPds, putRecord } from '#sandbox/accounts.ts'
import { findPort, serveHttp } from '#sandbox/loopback.ts'
import { signLink } from '#sandbox/wallets.ts'
import { answerWith, hangUp } from '../support/faults.ts'
import { createDidWebAccount } from '../support/identities.ts'
import { storedRecords } from '../support/records.ts'
import { useWorld } from '../support/use-world.ts'
import { newKey, startWalletFactory } from '../support/wallets.ts'

const world = useWorld()
const repo = 'did:plc:abcdefghijklmnopqrstuvwx'
let chain

beforeAll(async () => {
  chain = await startWalletFactory(world.network.chainUrl)
})

const nodeAt = (url, id = 31337) =>
  createChainAccess(new Map([[id, url]]), createOutboundClient(LOOPBACK_HOSTS))
const verify = (record, callChain = nodeAt(world.network.chainUrl)) =>
  verifyLink({ collection: record.$type, record, repo }, callChain)
const linksOf = async ({ did }, browser = world.visitor()) =>
  (await browser.get(`/api/wallets?actor=${encodeURIComponent(did)}`)).body.links

async function deployedWallet() {
  const wallet = await chain.smartWallet()
  await wallet.deploy()
  return wallet
}

describe('a contract wallet', () => {
  it('is valid when deployed, in both collections, until its owner changes', async () => {
    const wallet = await deployedWallet()
    const [{ record }, { record: older }] = [
      await signLink(wallet, repo),
      await signLink(wallet, repo, OLDER_LINK),
    ]
    expect([record.proof.$type, older.signatureType]).toEqual([CONTRACT_PROOF, 'erc1271'])
    for (const link of [record, older]) {
      expect(await verify(link)).toMatchObject({
        verdict: 'valid',
        code: 'erc1271',
        signer: wallet.address,
      })
    }
    await wallet.changeOwner()
    expect(await verify(record)).toMatchObject({ verdict: 'invalid', code: 'contractRefused' })
  })

  it('is valid before it is deployed, without the check deploying it, and stays so afterwards', async () => {
    const wallet = await chain.smartWallet()
    const { record } = await signLink(wallet, repo)
    expect(await verify(record)).toMatchObject({ verdict: 'valid', code: 'erc6492' })
    expect(await chain.client.getCode(wallet)).toBeUndefined()
    await wallet.deploy()
    expect((await verify(record)).verdict).toBe('valid')
  })

  it.each([
    ['deployed', deployedWallet],
    ['undeployed', () => chain.smartWallet()],
  ])('is invalid, %s, once a signed field or the signature is changed', async (_state, make) => {
    const { record } = await signLink(await make(), repo)
    const { proof } = record
    const other = (await deployedWallet()).address
    const change = (fields) => ({
      ...record,
      proof: { ...proof, message: { ...proof.message, ...fields } },
    })
    const signedElsewhere = (await signLink(await make(), repo)).record.proof.signature
    for (const changed of [
      change({ nonce: '1' }),
      change({ nonce: `0${proof.message.nonce}` }),
      change({ timestamp: '1' }),
      { ...change({ evmAddress: other }), address: other },
      ...[signedElsewhere, '0x', '0x1234', '0x123'].map((signature) => ({
        ...record,
        proof: { ...proof, signature },
      })),
    ]) {
      expect((await verify(changed)).verdict).toBe('invalid')
    }
    const moved = {
      collection: LINK,
      record: change({ did: 'did:web:a.test' }),
      repo: 'did:web:a.test',
    }
    expect((await verifyLink(moved, nodeAt(world.network.chainUrl))).verdict).toBe('invalid')
    // This same node under another id, so that only the signed chain differs.
    const anyId = (_id, call) => nodeAt(world.network.chainUrl)(31337, call)
    expect((await verify(change({ chainId: '10' }), anyId)).verdict).toBe('invalid')
  })

  it('is not what an address is that merely echoes the call, or has no code', async () => {
    const posing = async (address) =>
      verify((await signLink({ ...newKey(), address }, repo)).record)
    expect((await posing(await chain.deploy('Echo'))).code).toBe('contractRefused')
    expect((await posing(toHex(4, { size: 20 }))).code).toBe('contractRefused')
    expect((await posing(newKey().address)).code).toBe('noContract')
  })

  it('is no way in for a plain key’s malformed signature', async () => {
    const { record } = await signLink(newKey(), repo)
    const { r, s, yParity } = parseSignature(record.proof.signature)
    const order = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n
    const highS = r + toHex(order - BigInt(s), { size: 32 }).slice(2) + (28 - yParity).toString(16)
    const wrapped = serializeErc6492Signature({
      address: newKey().address,
      data: '0x',
      signature: highS,
    })
    for (const signature of [highS, wrapped]) {
      const proof = { ...record.proof, $type: CONTRACT_PROOF, signature }
      expect((await verify({ ...record, proof })).verdict).toBe('invalid')
    }
  })
})

it('takes a plain signature from an EIP-7702 account, whose code would refuse it', async () => {
  const key = newKey()
  await chain.delegate(key, (await deployedWallet()).address)
  expect(await chain.client.getCode(key)).toMatch(/^0xef0100/)
  const { record } = await signLink(key, repo)
  for (const $type of [KEY_PROOF, CONTRACT_PROOF]) {
    expect((await verify({ ...record, proof: { ...record.proof, $type } })).code).toBe('plainKey')
  }
})

describe('when the chain cannot be asked', () => {
  const rpcError = (code, message) =>
    answerWith(200, { jsonrpc: '2.0', id: 1, error: { code, message } })

  it.each([
    ['hangs up', hangUp],
    ['answers 500', answerWith(500, {})],
    ['answers 429', answerWith(429, {})],
    ['answers with a page', answerWith(200, '<html>')],
    ['is over its quota', rpcError(-32005, 'limit exceeded')],
    ['is behind', rpcError(-32000, 'header not found')],
  ])(
    'because its node %s, a contract wallet is unchecked and a plain key valid',
    async (_how, fault) => {
      await using stack = new AsyncDisposableStack()
      let answer = answerWith(200, { result: toHex(31337) })
      const { port } = await serveHttp(stack, 0, (...exchange) => {
        answer(...exchange)
        answer = fault
      })
      const callChain = nodeAt(`http://127.0.0.1:${port}`)
      const verdictOf = async (wallet) =>
        (await verify((await signLink(wallet, repo)).record, callChain)).code
      expect(await verdictOf(await deployedWallet())).toBe('chainUnavailable')
      expect(await verdictOf(await chain.smartWallet())).toBe('chainUnavailable')
      expect(await verdictOf(newKey())).toBe('plainKey')
    },
  )

  it('because no node is set, or the one that is set is another chain’s, it is unchecked', async () => {
    const { record } = await signLink(await deployedWallet(), repo, LINK, 777)
    expect((await verify(record)).code).toBe('unknownChain')
    expect((await verify(record, nodeAt(world.network.chainUrl, 777))).code).toBe(
      'chainUnavailable',
    )
  })

  it('the app shows that, and writes no such link, while plain keys work on', async () => {
    await using stack = new AsyncDisposableStack()
    const account = await world.signedIn()
    const smart = await signLink(await deployedWallet(), account.did)
    const dead = `http://127.0.0.1:${await findPort()}/secret-api-key`
    const app = await world.startReplica(stack, { EVM_RPC_URL_31337: dead })
    const browser = account.browser.at(app)

    expect(await browser.post('/api/wallets', smart.signed)).toMatchObject({
      status: 503,
      body: { error: 'LinkUnchecked' },
    })
    expect(
      (await browser.post('/api/wallets', (await signLink(newKey(), account.did)).signed)).status,
    ).toBe(200)
    expect(await storedRecords(account, LINK)).toHaveLength(1)

    await putRecord(account, LINK, smart.rkey, smart.record)
    expect((await linksOf(account, browser)).map(({ verdict }) => verdict).sort()).toEqual([
      'unchecked',
      'valid',
    ])
    await expect.poll(app.output).toContain('chain not asked')
    expect(app.output() + (await browser.get('/settings/wallet')).text).not.toContain(
      'secret-api-key',
    )
  })
})

it('remembers a plain key’s verdict by CID, and a contract’s for a minute', async () => {
  let now = 1
  const callChain = vi.fn(nodeAt(world.network.chainUrl))
  const check = createLinkChecker(callChain, { now: () => now })
  const wallet = await deployedWallet()
  const inRepo = async (signer) => ({
    collection: LINK,
    repo,
    record: (await signLink(signer, repo)).record,
  })
  const [plain, smart] = [await inRepo(newKey()), await inRepo(wallet)]

  const first = await check(plain, 'cid-1')
  await Promise.all([check(smart, 'cid-2'), check(smart, 'cid-2')])
  await wallet.changeOwner()
  now += 59_000
  expect((await check(smart, 'cid-2')).verdict).toBe('valid')
  expect(callChain).toHaveBeenCalledTimes(1)
  now += 2000
  expect((await check(smart, 'cid-2')).verdict).toBe('invalid')
  expect(await check(plain, 'cid-1')).toBe(first)
  expect((await check({ ...plain, repo: 'did:web:thief.test' }, 'cid-1')).verdict).toBe('invalid')
})

it('does not hold one caller’s spent allowance against the chain, for the next', async () => {
  const { record } = await signLink(await deployedWallet(), repo)
  let now = 1
  const callChain = nodeAt(world.network.chainUrl)
  const spent = new SignetError('RateLimited', { name: 'lookup', limit: 1, seconds: 1 })
  const checkLink = createLinkChecker(
    (...call) => (now === 1 ? Promise.reject(spent) : callChain(...call)),
    { now: () => now },
  )
  const check = async () => (await checkLink({ collection: LINK, record, repo }, 'cid')).verdict
  expect(await check()).toBe('unchecked')
  now += 10
  expect(await check()).toBe('valid')
})

describe('linking', () => {
  it('writes each kind of wallet once, however often and on whichever chain it signs', async () => {
    const account = await world.signedIn()
    const link = async (...call) =>
      (
        await account.browser.post(
          '/api/wallets',
          (await signLink(call[0], account.did, ...call.slice(1))).signed,
        )
      ).body
    const [key, smart] = [newKey(), await chain.smartWallet()]

    const [first] = await Promise.all([link(key), link(key), link(smart)])
    expect(await link(key, LINK, 10)).toEqual({ uri: first.uri, isNew: false })
    expect((await link(smart)).isNew).toBe(false)
    expect((await link(key, OLDER_LINK)).uri).toBe(
      `at://${account.did}/${OLDER_LINK}/${key.address.toLowerCase()}-31337`,
    )

    const stored = await storedRecords(account, LINK)
    expect(
      Object.fromEntries(stored.map(({ value }) => [value.address, value.proof.$type])),
    ).toEqual({
      [key.address]: KEY_PROOF,
      [smart.address]: CONTRACT_PROOF,
    })
    expect(stored).toHaveLength(2)
    const links = await linksOf(account)
    expect(links.map(({ verdict }) => verdict)).toEqual(['valid', 'valid', 'valid'])
    expect(links).toContainEqual(
      expect.objectContaining({
        uri: first.uri,
        did: account.did,
        address: key.address,
        chainId: 31337,
        reason: expect.any(String),
      }),
    )

    const records = links.map(({ collection, uri }) => ({
      collection,
      rkey: uri.split('/').at(-1),
    }))
    expect((await account.browser.post('/api/wallets/unlink', { records })).status).toBe(200)
    expect(await linksOf(account)).toEqual([])
  })

  it('leaves a link that another app wrote as the only one, and still checks the new signature', async () => {
    const account = await world.signedIn()
    const key = newKey()
    const { uri } = await putRecord(
      account,
      LINK,
      'self',
      (await signLink(key, account.did)).record,
    )
    const { signed } = await signLink(key, account.did)
    expect((await account.browser.post('/api/wallets', signed)).body).toEqual({ uri, isNew: false })
    expect(
      (await account.browser.post('/api/wallets', { ...signed, signature: '0x00' })).body.error,
    ).toBe('InvalidLink')
  })

  it('says so when a signature does not fit the older form', async () => {
    const account = await world.signedIn()
    const long = { ...newKey(), signTypedData: async () => `0x${'00'.repeat(600)}` }
    const { signed } = await signLink(long, account.did, OLDER_LINK)
    expect((await account.browser.post('/api/wallets', signed)).body.error).toBe(
      'SignatureDoesNotFit',
    )
  })

  it.each([LINK, OLDER_LINK])('refuses a copied %s on every way in', async (collection) => {
    const { browser, ...account } = await world.signedIn()
    const { record, signed } = await signLink(newKey(), repo, collection)
    const target = { repo: account.did, collection, rkey: 'copy' }
    const writes = [{ $type: 'com.atproto.repo.applyWrites#create', collection, value: record }]
    for (const { status, body } of [
      await browser.post('/api/wallets', signed),
      await browser.procedure('com.atproto.repo.createRecord', { ...target, record }),
      await browser.procedure('com.atproto.repo.putRecord', { ...target, record }),
      await browser.procedure('com.atproto.repo.applyWrites', { repo: account.did, writes }),
    ]) {
      expect([status, body.error]).toEqual([400, 'InvalidLink'])
      expect(body.message).toContain('signed for another account')
    }
    expect(await storedRecords(account, collection)).toEqual([])

    const own = await signLink(await chain.smartWallet(), account.did, collection)
    expect(
      (await browser.procedure('com.atproto.repo.putRecord', { ...target, record: own.record }))
        .status,
    ).toBe(200)
  })

  it('works for a did:web', async () => {
    await using stack = new AsyncDisposableStack()
    const account = await createDidWebAccount(stack, world.network.one, 'webwallet.test')
    const browser = await world.visitor().signIn(account.handle)
    await browser.post('/api/wallets', (await signLink(newKey(), account.did)).signed)
    expect(await linksOf(account)).toMatchObject([{ did: account.did, verdict: 'valid' }])
  })
})

describe('a public profile', () => {
  it('shows the demo’s link as verified, and a copy of it or a broken record as not', async () => {
    const [{ did, address, verdict }] = await linksOf({ did: 'bob.test' })
    expect(verdict).toBe('valid')
    const [{ value }] = await storedRecords({ pdsUrl: world.network.one.url, did }, LINK)
    const thief = await world.newAccount('two')
    await putRecord(thief, LINK, 'copy', value)
    await putRecord(thief, LINK, 'broken', { address: '<b>', proof: 7 })
    const own = await signLink(newKey(), thief.did, LINK, 8453)
    await putRecord(thief, LINK, own.rkey, own.record)

    expect(await linksOf(thief)).toMatchObject([
      { address, verdict: 'invalid', code: 'otherAccount' },
      { address: null, chainId: null, verdict: 'invalid', code: 'malformedLink' },
      { verdict: 'valid', chainId: 8453 },
    ])
    const [page] = /<main.*<\/main>/s.exec(
      (await world.visitor().get(`/profile/${thief.handle}`)).text,
    )
    expect(page.match(/Verified wallet|Not verified/g)).toEqual([
      'Verified wallet',
      'Not verified',
      'Not verified',
    ])
    expect(page.match(/https:\/\/[^"]*\/address\/\w+/g)).toEqual([
      `https://basescan.org/address/${own.record.address}`,
    ])
  })

  it('checks at most 100 links of a collection, and says that there are more', async () => {
    const account = await world.newAccount()
    const writes = Array(101).fill({
      $type: 'com.atproto.repo.applyWrites#create',
      collection: LINK,
      value: { $type: LINK },
    })
    await callPds(account.pdsUrl, 'com.atproto.repo.applyWrites', {
      token: account.accessJwt,
      json: { repo: account.did, writes },
    })
    const { body } = await world.visitor().get(`/api/wallets?actor=${account.did}`)
    expect([body.links.length, body.isPartial]).toEqual([100, true])
  })

  it('shows the links from the index while their host is down, and the API says that it is', async () => {
    const account = await world.newAccount()
    const { rkey, record } = await signLink(newKey(), account.did)
    await putRecord(account, LINK, rkey, record)
    await world.visitor().get(`/profile/${account.handle}`)
    world.faults.inject('one', 'listRecords', hangUp)
    expect((await world.visitor().get(`/profile/${account.did}`)).text).toContain('Verified wallet')
    expect((await world.visitor().get(`/api/wallets?actor=${account.did}`)).status).toBe(503)
  })
})
