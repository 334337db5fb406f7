import { Secp256k1Keypair } from '@atproto/crypto'
import { callPds, PASSWORD } from '#sandbox/accounts.ts'
import { serveHttp } from '#sandbox/loopback.ts'

async function query(pdsUrl, nsid, token, params = {}) {
  const response = await fetch(`${pdsUrl}/xrpc/${nsid}?${new URLSearchParams(params)}`, {
    headers: { authorization: `Bearer ${token}` },
  })
  if (!response.ok) throw new Error(`${nsid}: ${await response.text()}`)
  return response.json()
}

const serviceDid = ({ pds }) => pds.ctx.cfg.service.did
const CREATE_ACCOUNT = 'com.atproto.server.createAccount'

/** Opens an account for a DID that exists already, and gives what its document must now say. */
async function adopt(host, did, handle, token) {
  const json = { did, handle, email: handle.replace(/\..*/, '@moved.test'), password: PASSWORD }
  const { accessJwt } = await callPds(host.url, CREATE_ACCOUNT, { token, json })
  const credentials = await query(
    host.url,
    'com.atproto.identity.getRecommendedDidCredentials',
    accessJwt,
  )
  return { account: { ...json, pdsUrl: host.url, accessJwt }, credentials }
}

/** A did:web whose document is served from loopback. `document` may be changed at any time. */
export async function serveDidWeb(stack, { handle, pdsUrl }) {
  const { port } = await serveHttp(stack, 0, (_request, response) => {
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(document))
  })
  const did = `did:web:localhost%3A${port}`
  const document = {
    '@context': ['https://www.w3.org/ns/did/v1'],
    id: did,
    alsoKnownAs: [`at://${handle}`],
    service: [{ id: '#atproto_pds', type: 'AtprotoPersonalDataServer', serviceEndpoint: pdsUrl }],
  }
  return { did, document }
}

export async function createDidWebAccount(stack, host, handle) {
  const { did, document } = await serveDidWeb(stack, { handle, pdsUrl: host.url })
  const publish = (didKey) => {
    document.verificationMethod = [
      {
        id: `${did}#atproto`,
        type: 'Multikey',
        controller: did,
        publicKeyMultibase: didKey.slice(8),
      },
    ]
  }
  const key = await Secp256k1Keypair.create()
  publish(key.did())

  const claims = {
    iss: did,
    aud: serviceDid(host),
    lxm: CREATE_ACCOUNT,
    exp: Math.floor(Date.now() / 1000) + 60,
  }
  const signed = [{ typ: 'JWT', alg: 'ES256K' }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.')
  const token = `${signed}.${Buffer.from(await key.sign(Buffer.from(signed))).toString('base64url')}`
  const { account, credentials } = await adopt(host, did, handle, token)

  publish(credentials.verificationMethods.atproto)
  await callPds(host.url, 'com.atproto.server.activateAccount', { token: account.accessJwt })
  return account
}

/** Moves an account from PDS one to PDS two by the protocol's own steps. */
export async function moveAccount(world, account, newHandle) {
  const { one, two } = world.network
  const token = account.accessJwt
  const grant = await query(one.url, 'com.atproto.server.getServiceAuth', token, {
    aud: serviceDid(two),
    lxm: CREATE_ACCOUNT,
  })
  const { account: moved, credentials } = await adopt(two, account.did, newHandle, grant.token)

  await callPds(one.url, 'com.atproto.identity.requestPlcOperationSignature', { token })
  const code = await world.emailedCode(account.email, /PLC/)
  const signed = await callPds(one.url, 'com.atproto.identity.signPlcOperation', {
    token,
    json: { token: code, ...credentials },
  })
  await callPds(two.url, 'com.atproto.identity.submitPlcOperation', {
    token: moved.accessJwt,
    json: signed,
  })
  await callPds(two.url, 'com.atproto.server.activateAccount', { token: moved.accessJwt })
  return moved
}
