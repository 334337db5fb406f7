import { randomUUID } from 'node:crypto'
import { importJWK, SignJWT } from 'jose'
import { createGrantStore } from '#lib/auth/grants.ts'
import { createRedisStore } from '#lib/platform/kv/redis.ts'
import { createLog } from '#lib/platform/log.ts'
import { createSealer } from '#lib/platform/sealer.ts'
import { digest } from '#lib/platform/tokens.ts'
import { race } from './race.ts'

const PATH = '/xrpc/com.atproto.server.getSession'
const WARM_UP = 1500
const ROUNDS = 2000
const TARGET = 1.5

/** The least that a DPoP call takes: a key imported once, one proof, one fetch, and no store. */
async function bareClient({ tokenSet, dpopJwk }) {
  const key = await importJWK(dpopJwk, 'ES256')
  const { kty, crv, x, y } = dpopJwk
  const htu = new URL(PATH, tokenSet.aud).href
  const ath = digest(tokenSet.access_token)
  let nonce

  async function send() {
    const dpop = await new SignJWT({ htm: 'GET', htu, nonce, ath, jti: randomUUID() })
      .setProtectedHeader({ typ: 'dpop+jwt', alg: 'ES256', jwk: { kty, crv, x, y } })
      .setIssuedAt()
      .sign(key)
    const response = await fetch(htu, {
      headers: { authorization: `DPoP ${tokenSet.access_token}`, dpop },
    })
    nonce = response.headers.get('dpop-nonce') ?? nonce
    return response
  }
  await (await send()).arrayBuffer()
  return send
}

export async function measureProxy(stack, settings, signIn) {
  const kv = createRedisStore(settings.REDIS_URL, createLog('silent'))
  stack.defer(() => kv.close())
  const { app, cookie } = await signIn()
  const grant = await createGrantStore(kv, createSealer([settings.COOKIE_SECRET])).get(
    digest(cookie),
  )
  const viaSignet = () =>
    fetch(`${app.url}/api${PATH}`, { headers: { cookie: `signet_session=${cookie}` } })
  const ways = [await bareClient(grant), viaSignet].map(
    (send) => async () => (await (await send()).json()).handle === 'alice.test',
  )
  const [direct, proxied] = await race(ways, Array.from({ length: WARM_UP + ROUNDS }), WARM_UP)
  const ratio = proxied / direct
  const figure = `${ratio.toFixed(2)}× (${proxied.toFixed(2)} ms to ${direct.toFixed(2)} ms)`
  return [
    { name: 'getSession, proxied to direct', figure, target: `${TARGET}×`, isMet: ratio <= TARGET },
  ]
}
