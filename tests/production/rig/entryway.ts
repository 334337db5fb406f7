import { generateKeyPairSync, randomBytes } from 'node:crypto'
import { json } from 'node:stream/consumers'
import { oauthMiddleware } from '@atproto/oauth-provider/middleware'
import { AccessTokenMode, JoseKey, OAuthProvider } from '@atproto/oauth-provider/provider'
import { didOfGenesis, PDS_SERVICE, signPlcOperation } from '#lib/core/identity/plc-operation.ts'
import { callPds } from '#sandbox/accounts.ts'
import { ENTRYWAY_URL, SHARD_URL } from './network.ts'

/**
 * Bluesky does not publish its entryway. This one is the reference OAuth provider, set as a PDS in
 * entryway mode requires, over the accounts of `base`, a reference PDS that holds no repo.
 */
export async function createEntryway({ ctx, app }) {
  const { accountManager, authVerifier, plcRotationKey } = ctx
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'secp256k1' })
  const adminPassword = randomBytes(16).toString('hex')
  const oauth = oauthMiddleware(
    new OAuthProvider({
      issuer: ENTRYWAY_URL,
      keyset: [await JoseKey.fromKeyLike(privateKey, undefined, 'ES256K')],
      store: ctx.oauthProvider.accountManager.store,
      safeFetch: ctx.safeFetch,
      availableUserDomains: ctx.cfg.identity.serviceHandleDomains,
      inviteCodeRequired: false,
      accessTokenMode: AccessTokenMode.stateless,
      onCreateToken: ({ claims }) => ({ ...claims, aud: `did:web:${new URL(SHARD_URL).host}` }),
    }),
  )

  /** The shard passes a call on with a token that the account's own key has signed. */
  const callerOf = async (request) => (await authVerifier.verifyServiceJwt(request)).iss

  async function createAccount(request) {
    const { handle, email, password } = await json(request)
    const { signingKey } = await callPds(SHARD_URL, 'com.atproto.server.reserveSigningKey', {
      json: {},
    })
    const state = {
      rotationKeys: [plcRotationKey.did()],
      verificationMethods: { atproto: signingKey },
      alsoKnownAs: [`at://${handle}`],
      services: { [PDS_SERVICE.name]: { type: PDS_SERVICE.type, endpoint: SHARD_URL } },
    }
    const signer = { type: 'k256', sign: (bytes) => plcRotationKey.sign(bytes) }
    const plcOp = await signPlcOperation({ state, prev: null }, signer)
    const did = didOfGenesis(plcOp)
    await callPds(SHARD_URL, 'com.atproto.server.createAccount', { json: { did, handle, plcOp } })
    const latest = await fetch(`${SHARD_URL}/xrpc/com.atproto.sync.getLatestCommit?did=${did}`)
    const { cid: repoCid, rev: repoRev } = await latest.json()
    await accountManager.createAccount({ did, handle, email, password, repoCid, repoRev })
    return { did, handle }
  }

  async function getSession(request) {
    const { did, handle, email } = await accountManager.getAccount(await callerOf(request))
    return { did, handle, email, emailConfirmed: false, active: true }
  }

  /** The shard puts the DID in the body, and is told once the directory has the new handle. */
  async function updateHandle(request) {
    const did = await callerOf(request)
    const { handle } = await accountManager.updateHandle(did, (await json(request)).handle)
    const told = await fetch(`${SHARD_URL}/xrpc/com.atproto.admin.updateAccountHandle`, {
      method: 'POST',
      headers: {
        authorization: `Basic ${btoa(`admin:${adminPassword}`)}`,
        'content-type': 'application/json',
      },
      body: JSON.stringify({ did, handle }),
    })
    if (!told.ok) throw new Error(await told.text())
    return {}
  }

  const methods = {
    '/xrpc/com.atproto.server.createAccount': createAccount,
    '/xrpc/com.atproto.server.getSession': getSession,
    '/xrpc/com.atproto.identity.updateHandle': updateHandle,
  }

  function listener(request, response) {
    const send = (status, body) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
    const method = methods[request.url]
    if (method) {
      method(Object.assign(request, { originalUrl: request.url })).then(
        (output) => send(200, output),
        ({ message }) => send(400, { error: 'InvalidRequest', message }),
      )
    } else if (request.url === '/.well-known/oauth-protected-resource') {
      send(404, { error: 'NotFound' })
    } else {
      oauth(request, response, () => app(request, response))
    }
  }

  const point = publicKey.export({ format: 'der', type: 'spki' }).subarray(-65)
  return {
    listener,
    shardSettings: {
      adminPassword,
      entrywayUrl: ENTRYWAY_URL,
      entrywayDid: ctx.cfg.service.did,
      entrywayJwtVerifyKeyK256PublicKeyHex: point.toString('hex'),
      entrywayPlcRotationKey: plcRotationKey.did(),
    },
  }
}
