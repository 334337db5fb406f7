import { generateKeyPairSync } from 'node:crypto'
import { afterEach, expect, it, vi } from 'vitest'
import { createNonceCache } from '#lib/auth/dpop.ts'
import { createOAuthClients } from '#lib/auth/oauth-clients.ts'
import { createNetwork } from '#lib/network/network.ts'
import { checkClient } from '#lib/ops/doctor/deployment-client.ts'
import { loadConfig } from '#lib/platform/config/load-config.ts'
import { createServices } from '#server/services.ts'
import { startApp } from '../support/app.ts'
import { consent } from '../support/consent.ts'
import { answerWith } from '../support/faults.ts'
import { predateGranularScopes } from '../support/old-host.ts'
import { useWorld } from '../support/use-world.ts'
import { Visitor } from '../support/visitor.ts'

const world = useWorld()
const MAIN = '/oauth-client-metadata.json'
const FORMER = '/.well-known/oauth-client-metadata'
const GET_SESSION = { nsid: 'com.atproto.server.getSession' }
const newKey = () => generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey
const asPem = (key) => key.export({ format: 'pem', type: 'pkcs8' })
const asJwk = (key) => JSON.stringify(key.export({ format: 'jwk' }))

afterEach(() => vi.unstubAllGlobals())

/** The services of an https deployment, but with loopback open, which no setting allows there. */
async function servicesFor(stack, settings) {
  const config = loadConfig({
    ...world.settings,
    SANDBOX: 'false',
    LOG_LEVEL: 'silent',
    ...settings,
  })
  const services = await createServices({ ...config, sandbox: { accounts: [] } })
  stack.defer(services.close)
  return services
}

/** The built app on an https PUBLIC_URL. The PDS in this process finds it under that name. */
async function deploy(stack, settings) {
  const app = await startApp(stack, { ...world.settings, SANDBOX: 'false', ...settings })
  const services = await servicesFor(stack, settings)
  const realFetch = globalThis.fetch
  const fetched = []
  vi.stubGlobal('fetch', (input, init) => {
    const url = new URL(input.url ?? input)
    if (url.origin !== settings.PUBLIC_URL) return realFetch(input, init)
    fetched.push(url.pathname)
    return realFetch(app.url + url.pathname)
  })
  return { visitor: new Visitor(app), services, fetched }
}

async function signIn({ auth }, account, begun = undefined) {
  const url = begun ?? (await auth.startSignIn({ input: account.handle }, 'browser'))
  const callback = await consent(url, account.handle)
  const attempt = await auth.attempts.take(callback.searchParams.get('state'), 'browser')
  return { callback, ...(await auth.finishSignIn(attempt, callback.searchParams, '')) }
}

async function refreshAndCall({ auth }, cookie) {
  await world.expireToken({ cookie })
  return (await auth.sessions.find(cookie)).call(GET_SESSION)
}

it('completes a sign-in as a confidential client, and keeps it across a change of key', async () => {
  await using stack = new AsyncDisposableStack()
  const PUBLIC_URL = 'https://confidential.signet.internal'
  const key = newKey()
  const { visitor, services, fetched } = await deploy(stack, {
    PUBLIC_URL,
    ATPROTO_PRIVATE_KEY: asPem(key),
  })
  const account = await world.newAccount()
  const { callback, cookie } = await signIn(services, account)

  expect(callback.origin + callback.pathname).toBe(`${PUBLIC_URL}/oauth/callback`)
  expect(fetched).toEqual([MAIN, '/.well-known/jwks.json'])
  const { keys } = (await visitor.get('/.well-known/jwks.json')).body
  expect(keys).toMatchObject([{ kty: 'EC', crv: 'P-256', x: key.export({ format: 'jwk' }).x }])
  expect(keys[0].d).toBeUndefined()
  const [{ clientAuth }] = await world.grantsAtPds(account)
  expect(JSON.parse(clientAuth)).toMatchObject({ method: 'private_key_jwt', kid: keys[0].kid })
  expect((await refreshAndCall(services, cookie)).status).toBe(200)

  const ATPROTO_PRIVATE_KEY = asJwk(newKey())
  const rotated = await servicesFor(stack, {
    PUBLIC_URL,
    ATPROTO_PRIVATE_KEY,
    ATPROTO_PRIVATE_KEY_PREVIOUS: asJwk(key),
  })
  expect(rotated.auth.jwks.keys).toHaveLength(2)
  expect((await refreshAndCall(rotated, cookie)).status).toBe(200)

  const withoutOldKey = await servicesFor(stack, { PUBLIC_URL, ATPROTO_PRIVATE_KEY })
  await expect(refreshAndCall(withoutOldKey, cookie)).rejects.toMatchObject({
    code: 'SessionExpired',
  })
})

it('completes a sign-in as a public client, with cookies that are bound to the host', async () => {
  await using stack = new AsyncDisposableStack()
  const PUBLIC_URL = 'https://public.signet.internal'
  const links = {
    TERMS_URL: 'https://example.org/terms',
    PRIVACY_URL: 'mailto:privacy@example.org',
  }
  const { visitor, services } = await deploy(stack, { PUBLIC_URL, ...links })
  const { cookie } = await signIn(services, await world.newAccount())
  expect((await refreshAndCall(services, cookie)).status).toBe(200)

  expect((await visitor.get(MAIN)).body).toMatchObject({
    client_id: PUBLIC_URL + MAIN,
    token_endpoint_auth_method: 'none',
    tos_uri: links.TERMS_URL,
  })
  expect((await visitor.get('/.well-known/did.json')).body.id).toBe(
    'did:web:public.signet.internal',
  )
  expect((await visitor.post('/api/auth/logout')).headers['set-cookie']).toEqual(
    ['session', 'acting_as'].map(
      (name) => `__Host-signet_${name}=; Max-Age=0; Path=/; HttpOnly; SameSite=Lax; Secure`,
    ),
  )
})

/** Leaves a sign-in under way as 0.1.0 did: under the former id, which its attempt does not name. */
async function beginAsFirstRelease({ config, auth }, { did }) {
  const clients = await createOAuthClients({
    ...createNetwork(config),
    config,
    declaredScopes: auth.scopes.declared,
    nonces: createNonceCache(),
  })
  return clients({
    clientId: config.publicUrl + FORMER,
    stateStore: {
      set: (state, oauth) => auth.attempts.save(state, 'browser', { oauth, returnTo: '/' }),
    },
  }).authorize(did, { scope: 'atproto' })
}

it.each([
  ['public', {}],
  ['confidential', { ATPROTO_PRIVATE_KEY: asPem(newKey()) }],
])('finishes, refreshes and revokes a %s grant under the id of 0.1.0', async (kind, key) => {
  await using stack = new AsyncDisposableStack()
  const PUBLIC_URL = `https://upgraded-${kind}.signet.internal`
  const { services, fetched } = await deploy(stack, { PUBLIC_URL, ...key })
  const account = await world.newAccount()
  const idsAtPds = async () =>
    (await world.grantsAtPds(account)).map(({ clientId }) => clientId).sort()

  const old = await signIn(services, account, await beginAsFirstRelease(services, account))
  const { cookie } = await signIn(services, account)
  expect(fetched).toEqual(expect.arrayContaining([FORMER, MAIN]))
  expect(await idsAtPds()).toEqual([PUBLIC_URL + FORMER, PUBLIC_URL + MAIN])
  for (const one of [old.cookie, cookie, old.cookie]) {
    expect((await refreshAndCall(services, one)).status).toBe(200)
  }

  const { sessions } = services.auth
  expect(await sessions.end(await sessions.find(old.cookie))).toEqual({ revoked: true })
  expect(await idsAtPds()).toEqual([PUBLIC_URL + MAIN])

  const moved = await servicesFor(stack, { ...key, PUBLIC_URL: 'https://moved.signet.internal' })
  await expect(refreshAndCall(moved, cookie)).rejects.toMatchObject({ code: 'SessionExpired' })
})

const GENERIC = 'atproto transition:generic'
const WITH_EMAIL = `${GENERIC} transition:email`

it.each([
  ['found', () => '', WITH_EMAIL, `${FORMER}/transition`],
  ['listed', (host) => host, WITH_EMAIL, `${FORMER}/transition`],
  ['starred', () => '*', WITH_EMAIL, MAIN],
  ['found-older', () => '', GENERIC, `${FORMER}/transition-without-email`],
  ['starred-older', () => '*', GENERIC, `${FORMER}/transition-without-email`],
])('signs in on a host from before granular scopes: %s', async (name, list, known, path) => {
  await using stack = new AsyncDisposableStack()
  const PUBLIC_URL = `https://${name}.signet.internal`
  const { services } = await deploy(stack, {
    PUBLIC_URL,
    TRANSITION_SCOPE_HOSTS: list(new URL(world.network.one.url).host),
  })
  const { auth } = services
  await predateGranularScopes(stack, world, known.split(' '))
  const account = await world.newAccount()
  const { cookie } = await signIn(services, account)

  expect(await world.grantsAtPds(account)).toMatchObject([{ clientId: PUBLIC_URL + path }])
  expect((await refreshAndCall(services, cookie)).status).toBe(200)
  const session = await auth.sessions.find(cookie)
  expect(session.scope).toBe(known)
  expect((await services.account.load(session)).access).toEqual({
    changeHandle: 'hostOnly',
    confirmEmail: 'hostOnly',
    readEmail: known === GENERIC ? 'hostOnly' : 'granted',
  })
  const stepUp = { sessionId: session.id, did: session.did }
  await expect(auth.startSignIn({ input: session.did }, 'browser', stepUp)).rejects.toMatchObject({
    code: 'StepUpUnavailable',
  })

  const elsewhere = await signIn(services, await world.newAccount('two'))
  const { scope } = await auth.sessions.find(elsewhere.cookie)
  expect(scope.includes('transition')).toBe(list('') === '*')
})

it.each([
  ['invalid_scope', 'Scope "blob:*/*" is not declared in the client metadata'],
  ['invalid_client_metadata', 'Unable to obtain client metadata'],
])('asks for no wider scope after the refusal %s', async (error, error_description) => {
  await using stack = new AsyncDisposableStack()
  const { auth } = await servicesFor(stack, { PUBLIC_URL: 'https://refused.signet.internal' })
  world.faults.inject('one', '/oauth/par', answerWith(400, { error, error_description }))
  const seen = world.faults.watch()
  await expect(auth.startSignIn({ input: 'alice.test' }, 'browser')).rejects.toMatchObject({
    code: 'SignInRefused',
  })
  expect(seen('/oauth/par')).toHaveLength(1)
})

it('has the doctor find each client’s document as it is served', async () => {
  await using stack = new AsyncDisposableStack()
  const PUBLIC_URL = 'https://doctor.signet.internal'
  const { visitor, services } = await deploy(stack, { PUBLIC_URL })
  const { config } = services
  const { outbound } = createNetwork(config)
  const through = (unserved = undefined) => ({
    request: ({ pathname }, ...rest) =>
      outbound.request(
        new URL(pathname === unserved ? '/health' : pathname, visitor.app.url),
        ...rest,
      ),
  })
  await predateGranularScopes(stack, world, WITH_EMAIL.split(' '))
  expect(await checkClient(config, { own: through(), outbound })).toMatchObject({
    clientMetadata: { status: 'pass' },
    signIn: { status: 'pass', detail: expect.stringContaining('transition scopes') },
  })
  expect(
    (await checkClient(config, { own: through(FORMER), outbound })).clientMetadata,
  ).toMatchObject({
    status: 'violation',
    detail: expect.stringContaining(FORMER),
  })
})
