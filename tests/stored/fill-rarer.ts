import { generateKeyPairSync } from 'node:crypto'
import { Readable } from 'node:stream'
import { createAuth } from '#lib/auth/auth.ts'
import { toDidKey } from '#lib/core/keys/did-key.ts'
import { generateKey } from '#lib/core/keys/generate-key.ts'
import { filesIn } from '#lib/features/files/table.ts'
import { logIn } from '#lib/features/groups/password-session.ts'
import { apiKeysOf } from '#lib/features/groups/store/api-keys.ts'
import { createReferenceCache } from '#lib/features/locations/reference-cache.ts'
import { ACTIVITY } from '#lib/network/lexicons/collections.ts'
import { indexableFields } from '#lib/ops/admin/field-indexes.ts'
import { loadConfig } from '#lib/platform/config/load-config.ts'
import { callPds, createAccount, PASSWORD } from '#sandbox/accounts.ts'
import { consent } from '../support/consent.ts'
import { activity, createdAt, write } from '../support/records.ts'

const BROWSER = 'browser'

async function authorize(auth, handle, stepUp = undefined) {
  const url = await auth.startSignIn({ input: handle }, BROWSER, stepUp)
  return (await consent(url, handle)).searchParams
}

export async function signIn({ auth }, handle, stepUp = undefined) {
  const answer = await authorize(auth, handle, stepUp)
  const attempt = await auth.attempts.take(answer.get('state'), BROWSER)
  return (await auth.finishSignIn(attempt, answer, 'Firefox')).cookie
}

/** What few deployments have at any one time. It gives the names by which `readRarer` finds each. */
export async function fillRarer(opened, world) {
  return {
    ...(await fillSessions(opened, world)),
    ...(await fillGroups(opened, world)),
    ...(await fillIndex(opened, world)),
    offProtocol: await keepOffProtocolCopy(opened.deps),
  }
}

async function fillSessions({ services, deps }, { settings }) {
  const { auth } = services
  const changingCookie = await signIn(services, 'bob.test')
  const session = await auth.sessions.find(changingCookie)
  const change = { action: 'addAlias', alias: 'https://example.org/bob' }
  await services.account.beginChange(session, { change, from: 'identity' })
  await signIn(services, 'bob.test', { sessionId: session.id, did: session.did })
  return {
    changingCookie,
    attempt: { state: (await authorize(auth, 'bob.test')).get('state'), browser: BROWSER },
    confidentialCookie: await signInAsConfidentialClient(deps, settings),
  }
}

/** As on an https address. The PDS is in this process, and is handed the client's documents. */
async function signInAsConfidentialClient(deps, settings) {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const config = loadConfig({
    ...settings,
    SANDBOX: 'false',
    PUBLIC_URL: 'https://stored.signet.internal',
    COOKIE_SECRET: deps.secrets[0],
    ATPROTO_PRIVATE_KEY: privateKey.export({ format: 'pem', type: 'pkcs8' }),
  })
  const auth = await createAuth({ ...deps, config: { ...config, sandbox: { accounts: [] } } })
  const realFetch = globalThis.fetch
  globalThis.fetch = async (input, init) => {
    const { origin, pathname } = new URL(input.url ?? input)
    if (origin !== config.publicUrl) return realFetch(input, init)
    return Response.json(pathname.includes('jwks') ? auth.jwks : auth.clientMetadata.main)
  }
  return signIn({ auth }, 'bob.test').finally(() => (globalThis.fetch = realFetch))
}

/** Every setting of a group, a revoked key, a file from a catalog, and a group that was imported. */
async function fillGroups({ services, deps }, { network, alice, group: repo }) {
  const { groups, files } = services
  const { db, outbound } = deps
  const recoveryKey = toDidKey(await generateKey('k256'))
  await groups.send(alice, 'setRecoveryKey', { repo, recoveryKey })
  await groups.send(alice, 'setAdminOnly', { repo, collections: ['app.certified.badge.award'] })
  await groups.send(alice, 'setEmail', { repo, email: 'mangroves@mail.test' })
  const wanted = { repo, name: 'Revoked', scopes: ['blob:*/*'] }
  const { keyRef } = await groups.send(alice, 'createKey', wanted)
  await apiKeysOf(db, repo).markUsed(keyRef)
  await groups.send(alice, 'deleteKey', { repo, keyRef })

  const details = { name: 'Album.txt', description: 'A sample', contentType: 'text/plain' }
  const origin = { owner: alice.did, uploader: alice.did, catalogId: 'album' }
  const bytes = Readable.from([Buffer.from('From a catalog')])
  const file = await files.add({ ...details, ...origin, rule: true }, bytes)
  await filesIn(db).countDownload(file.id)

  const { did, pdsUrl, accessJwt } = await createAccount(network.one.url, 'imported.test')
  const { password } = await callPds(pdsUrl, 'com.atproto.server.createAppPassword', {
    token: accessJwt,
    json: { name: 'Signet' },
  })
  const itself = await logIn(outbound, pdsUrl, { identifier: did, password: PASSWORD })
  await groups.call(itself, 'import', { groupDid: did, appPassword: password, ownerDid: did })
  return { importedGroup: did }
}

/** A record in an older shape, a deleted one, a purged account, a label with an end, and an index on a field. */
async function fillIndex({ services }, { network, labeler, alice }) {
  const { admin, groups, indexer } = services
  const author = { ...alice, pdsUrl: network.one.url }
  const older = await write(author, {
    $type: 'org.hypercerts.claim.collection',
    collectionTitle: 'In an older shape',
    items: [],
  })
  await labeler.label({ ...older, val: 'high-quality', exp: '2100-01-01T00:00:00.000Z' })

  const deleted = { collection: ACTIVITY, rkey: 'deleted' }
  const writer = await groups.writerFor(alice, alice)
  await writer.createRecord({ ...deleted, record: activity({ createdAt }) })
  await writer.deleteRecord(deleted)
  await indexer.catchUp(alice.did)

  const { did: purged } = await createAccount(network.one.url, 'purged.test')
  await admin.purge(purged)
  const field = indexableFields(indexer.catalog, ACTIVITY).get('startDate')
  await admin.addFieldIndex({ collection: ACTIVITY, field: 'startDate' }, field)
  return { purged }
}

async function keepOffProtocolCopy(deps) {
  const urls = { schema: 'https://example.org/schema.json', record: 'https://example.org/1.json' }
  const copy = { json: '{"name":"A sample"}', fetchedAt: createdAt }
  await createReferenceCache(deps).write(urls, { at: Date.now(), copy })
  return urls
}
