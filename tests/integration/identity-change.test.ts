import { json } from 'node:stream/consumers'
import { describe, expect, it } from 'vitest'
import { signInline } from '#lib/core/attestation/sign-inline.ts'
import { formatKey } from '#lib/core/keys/format-key.ts'
import { callPds, PASSWORD } from '#sandbox/accounts.ts'
import { createCli } from '../support/cli.ts'
import { consent } from '../support/consent.ts'
import { answerWith, hangUp, loseTheReply } from '../support/faults.ts'
import { outcome } from '../support/groups.ts'
import { createDidWebAccount } from '../support/identities.ts'
import { newKey } from '../support/plc.ts'
import { activity, write } from '../support/records.ts'
import { tempDir } from '../support/temp-dir.ts'
import { useWorld } from '../support/use-world.ts'

const world = useWorld()

const plcData = async ({ did }) => (await fetch(`${world.network.plcUrl}/${did}/data`)).json()
const begin = ({ browser }, change) => browser.post('/api/identity/change', { change })
const ALIAS = { action: 'addAlias', alias: 'https://example.org/me' }

async function stepUp({ browser }, handle) {
  const { pathname, search } = await consent(
    (await browser.post('/api/identity/step-up')).body.url,
    handle,
  )
  return browser.get(pathname + search)
}

/** Goes as far as the emailed code, and gives the function that spends it. */
async function prepare(account, change) {
  const { id } = (await begin(account, change)).body
  await stepUp(account, account.handle)
  await account.browser.post('/api/identity/code', { id })
  const { db } = world.network.one.pds.ctx.accountManager.db
  const { token } = await db
    .selectFrom('email_token')
    .select('token')
    .where('did', '=', account.did)
    .where('purpose', '=', 'plc_operation')
    .executeTakeFirstOrThrow()
  return (code = token) => account.browser.post('/api/identity/apply', { id, code })
}

it('keeps the other keys in their order, and gives the permission back each time', async () => {
  const account = await world.signedIn()
  let expected = (await plcData(account)).rotationKeys
  while (expected.length < 4) {
    const { did: key } = await newKey()
    expect(outcome(await (await prepare(account, { action: 'addRotationKey', key }))())).toBe(200)
    expected = [key, ...expected]
    expect((await plcData(account)).rotationKeys).toEqual(expected)
    expect(await world.grantsAtPds(account)).toHaveLength(1)
  }
  expect((await account.browser.whoAmI()).status).toBe(200)
})

describe('a change that the directory refuses', () => {
  const LIMIT = 'To many operations within last hour (max 10)'
  const refuse = (body) =>
    world.faults.inject('plc', '/did', (request, response, pass) =>
      request.method === 'POST' ? answerWith(400, body)(request, response) : pass(),
    )
  const REFUSALS = [
    [{ message: LIMIT }, 'takes 10 changes to a DID in an hour'],
    [{ message: 'Invalid\u001b[2J signature' }, 'refused the change: Invalid [2J signature'],
    ['<h1>Bad request', 'refused the change: HTTP 400'],
  ]

  it('names the limit through the PDS, and goes through later with no new code', async () => {
    const account = await world.signedIn()
    const apply = await prepare(account, ALIAS)
    refuse({ message: LIMIT })
    expect(await apply()).toMatchObject({
      status: 400,
      body: { error: 'DirectoryRefused', message: expect.stringContaining(REFUSALS[0][1]) },
    })
    refuse({ message: 'Operation too large' })
    expect((await apply()).body.message).toBe('Operation too large')
    world.faults.clear()
    expect(outcome(await apply())).toBe(200)
  })

  it('gives a group’s owner the reason', async () => {
    const { browser } = await world.signedIn()
    const { groupDid: repo } = (await browser.post('/api/groups', { handle: 'refused' })).body
    const input = { repo, recoveryKey: (await newKey()).did }
    for (const [body, words] of REFUSALS) {
      refuse(body)
      expect(await browser.procedure('dev.signet.group.setRecoveryKey', input)).toMatchObject({
        status: 400,
        body: { error: 'DirectoryRefused', message: expect.stringContaining(words) },
      })
    }
  })

  it('gives the CLI the reason, with a key and through the PDS', async () => {
    await using stack = new AsyncDisposableStack()
    const { signet, save } = createCli(tempDir(stack), {
      ...world.network.settings,
      SIGNET_PASSWORD: PASSWORD,
    })
    const own = await newKey()
    const details = {
      handle: 'limited.test',
      email: 'limited@mail.test',
      password: PASSWORD,
      recoveryKey: own.did,
    }
    await callPds(world.network.one.url, 'com.atproto.server.createAccount', { json: details })
    const add = 'plc aka add limited.test https://example.org -y'
    const refused = (words) => ({
      status: 2,
      code: 'directoryRefused',
      stderr: expect.stringContaining(words),
    })
    for (const [body, words] of REFUSALS) {
      refuse(body)
      expect(
        await signet(`${add} --key ${save('own.key', formatKey(own.key, 'multikey'))}`),
      ).toMatchObject(refused(words))
    }
    refuse({ message: LIMIT })
    const answer = (text) => /Code/.test(text) && world.emailedCode(details.email, /PLC/)
    expect(await signet(add, { answer })).toMatchObject(refused(REFUSALS[0][1]))
  })
})

it('publishes and retires a key beside the host’s own', async () => {
  const account = await world.signedIn()
  const { verificationMethods: before } = await plcData(account)
  const { did: key } = await newKey('p256')
  await (
    await prepare(account, { action: 'addVerificationMethod', name: 'mine', key })
  )()
  expect((await plcData(account)).verificationMethods).toEqual({ ...before, mine: key })
  await (
    await prepare(account, { action: 'removeVerificationMethod', name: 'mine' })
  )()
  expect((await plcData(account)).verificationMethods).toEqual(before)
  expect((await account.browser.get('/settings/identity')).text).toContain('Key #mine retired')
})

it('stops a change that the host would refuse before any code is sent', async () => {
  const account = await world.signedIn()
  const { rotationKeys, alsoKnownAs } = await plcData(account)
  const secret = formatKey((await newKey()).key, 'multikey')
  const refusals = [
    [
      { action: 'removeRotationKey', key: rotationKeys.at(-1) },
      /dropsHostRotationKey|lastRotationKey/,
    ],
    [{ action: 'removeVerificationMethod', name: 'atproto' }, /dropsHostSigningKey/],
    [{ action: 'removeAlias', alias: alsoKnownAs[0] }, /changesHandle/],
    [{ action: 'addRotationKey', key: `did:key:${secret}` }, /InvalidRequest/],
  ]
  for (const [change, error] of refusals) {
    const answer = await begin(account, change)
    expect(outcome(answer)).toMatch(error)
    expect(answer.text).not.toContain(secret)
  }
  world.faults.inject(
    'one',
    'getRecommendedDidCredentials',
    answerWith(200, { rotationKeys, alsoKnownAs: ['at://other.test'] }),
  )
  expect(outcome(await begin(account, ALIAS))).toBe('400 handleDiffers')
  expect(outcome(await account.browser.post('/api/identity/step-up'))).toBe('409 NoPendingChange')
})

it('needs the step-up, and an everyday session never has it', async () => {
  const account = await world.signedIn()
  const { id } = (await begin(account, ALIAS)).body
  expect(outcome(await account.browser.post('/api/identity/code', { id }))).toBe('403 StepUpNeeded')
  await stepUp(account, account.handle)
  expect((await world.grantOf(account.browser)).tokenSet.scope).not.toContain('identity:*')
  expect(
    (await account.browser.procedure('com.atproto.identity.requestPlcOperationSignature')).status,
  ).toBe(403)

  await account.browser.post('/api/identity/cancel')
  expect(await world.grantsAtPds(account)).toHaveLength(1)
  await prepare(account, ALIAS)
  await account.browser.post('/api/auth/logout')
  await expect.poll(() => world.grantsAtPds(account)).toEqual([])
})

it('takes a second try after a wrong code, an outage or a lost answer', async () => {
  const account = await world.signedIn()
  const apply = await prepare(account, ALIAS)
  expect(outcome(await apply('AAAAA-AAAAA'))).toBe('400 InvalidToken')
  for (const fault of [hangUp, loseTheReply]) {
    world.faults.inject('one', 'submitPlcOperation', fault)
    expect((await apply()).status).toBe(503)
    world.faults.clear()
  }
  expect(outcome(await apply())).toBe(200)
  expect((await plcData(account)).alsoKnownAs).toEqual([`at://${account.handle}`, ALIAS.alias])
})

it('applies only the change that is on the screen', async () => {
  const account = await world.signedIn()
  const apply = await prepare(account, ALIAS)
  await begin(account, { ...ALIAS, alias: 'https://example.org/other' })
  expect(outcome(await apply())).toBe('409 NoPendingChange')
  expect((await plcData(account)).alsoKnownAs).toHaveLength(1)
})

it('tells a did:web to edit its own document', async () => {
  await using stack = new AsyncDisposableStack()
  const { handle } = await createDidWebAccount(stack, world.network.one, 'webbed.test')
  const browser = await world.visitor().signIn(handle)
  expect((await browser.get('/settings/identity')).text).toContain('editing did.json')
  expect(outcome(await begin({ browser }, ALIAS))).toBe('400 NotAPlcDid')
})

it('verifies for any site, with no session', async () => {
  const account = await world.newAccount()
  const { uri } = await write(account, activity())
  const verify = (input) =>
    world.visitor().post('/api/verify', input, { origin: 'https://elsewhere.invalid' })
  expect(await verify({ uri })).toMatchObject({
    headers: { 'access-control-allow-origin': '*' },
    body: { verdict: 'unsigned', inclusion: { verdict: 'valid' } },
  })
  const signer = (await newKey('p256')).signer
  const record = await signInline({ record: activity(), repo: account.did, signer })
  const verdicts = [account.handle, 'bob.test'].map(
    async (repo) => (await verify({ record, repo })).body.verdict,
  )
  expect(await Promise.all(verdicts)).toEqual(['valid', 'invalid'])
  for (const input of [
    {},
    { uri: 'https://example.org' },
    { record: activity() },
    { uri, record: {} },
  ]) {
    expect((await verify(input)).status).toBe(400)
  }
})

it('has the CLI ask for a sign-in code when the host wants one, and send what is typed', async () => {
  await using stack = new AsyncDisposableStack()
  const { did } = await world.newAccount()
  const codes = []
  world.faults.inject('one', 'createSession', async (request, response) => {
    const { authFactorToken: code } = await json(request)
    codes.push(code)
    const error = code ? 'InvalidToken' : 'AuthFactorTokenRequired'
    answerWith(code ? 400 : 401, { error })(request, response)
  })
  const { signet } = createCli(tempDir(stack), {
    ...world.network.settings,
    SIGNET_PASSWORD: PASSWORD,
  })
  const run = await signet(`plc aka add ${did} https://example.org -y`, {
    answer: (asked) => asked.includes('Sign-in code') && ' ABCDE-FGHIJ ',
  })
  expect(codes).toEqual([undefined, 'ABCDE-FGHIJ'])
  expect(run).toMatchObject({ status: 2, code: 'InvalidToken' })
})
