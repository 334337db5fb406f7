import { randomUUID } from 'node:crypto'
import { importJWK, SignJWT } from 'jose'
import { createGrantStore } from '#lib/auth/grants.ts'
import { createRedisStore } from '#lib/platform/kv/redis.ts'
import { createLog } from '#lib/platform/log.ts'
import { createSealer } from '#lib/platform/sealer.ts'
import { digest } from '#lib/platform/tokens.ts'
import { activity, createdAt } from '../tests/support/records.ts'
import { race } from './race.ts'

const TARGET = 1.25

const CALLS = {
  getSession: {
    nsid: 'com.atproto.server.getSession',
    warmUp: 1500,
    rounds: 2000,
    isGood: ({ handle }) => handle === 'alice.test',
  },
  putRecord: {
    nsid: 'com.atproto.repo.putRecord',
    warmUp: 500,
    rounds: 1000,
    // Each differs from the last, or the PDS would make no commit. It is a record that Signet indexes.
    input(repo) {
      const record = activity({ title: `Planting ${randomUUID()}`, createdAt })
      return { repo, collection: record.$type, rkey: '3mbenchmark22', record }
    },
    isGood: ({ commit }) => commit !== undefined,
  },
}

function requestFor({ input }, did, headers) {
  if (!input) return { method: 'GET', headers }
  const body = JSON.stringify(input(did))
  return { method: 'POST', headers: { ...headers, 'content-type': 'application/json' }, body }
}

/** The least that a DPoP call takes: a key imported once, one proof, one fetch, and no store. */
async function bareClient({ tokenSet, dpopJwk }) {
  const key = await importJWK(dpopJwk, 'ES256')
  const { kty, crv, x, y } = dpopJwk
  const ath = digest(tokenSet.access_token)
  const authorization = `DPoP ${tokenSet.access_token}`
  let nonce

  async function send(call) {
    const htu = `${new URL(tokenSet.aud).origin}/xrpc/${call.nsid}`
    const htm = call.input ? 'POST' : 'GET'
    const dpop = await new SignJWT({ htm, htu, nonce, ath, jti: randomUUID() })
      .setProtectedHeader({ typ: 'dpop+jwt', alg: 'ES256', jwk: { kty, crv, x, y } })
      .setIssuedAt()
      .sign(key)
    const response = await fetch(htu, requestFor(call, tokenSet.sub, { authorization, dpop }))
    nonce = response.headers.get('dpop-nonce') ?? nonce
    return response
  }
  await (await send(CALLS.getSession)).arrayBuffer()
  return send
}

function proxiedClient({ app, cookie }, did) {
  const headers = { cookie: `signet_session=${cookie}`, origin: app.origin }
  return (call) => fetch(`${app.url}/api/xrpc/${call.nsid}`, requestFor(call, did, headers))
}

export async function measureProxy(stack, settings, signIn) {
  const kv = createRedisStore(settings.REDIS_URL, createLog('silent'))
  stack.defer(() => kv.close())
  const browser = await signIn()
  const grants = createGrantStore(kv, createSealer([settings.COOKIE_SECRET]))
  const grant = await grants.get(digest(browser.cookie))
  const clients = [await bareClient(grant), proxiedClient(browser, grant.tokenSet.sub)]

  return Array.fromAsync(Object.entries(CALLS), async ([name, call]) => {
    const { warmUp, rounds, isGood } = call
    const ways = clients.map((send) => async () => isGood(await (await send(call)).json()))
    const [direct, proxied] = await race(ways, Array.from({ length: warmUp + rounds }), warmUp)
    const ratio = proxied / direct
    return {
      name: `${name}, proxied to direct`,
      figure: `${ratio.toFixed(2)}× (${proxied.toFixed(2)} ms to ${direct.toFixed(2)} ms)`,
      target: `${TARGET}×`,
      isMet: ratio <= TARGET,
    }
  })
}
