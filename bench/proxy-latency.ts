import { randomUUID } from 'node:crypto'
import { importJWK, SignJWT } from 'jose'
import { createGrantStore } from '#lib/auth/grants.ts'
import { createRedisStore } from '#lib/platform/kv/redis.ts'
import { createLog } from '#lib/platform/log.ts'
import { createSealer } from '#lib/platform/sealer.ts'
import { digest } from '#lib/platform/tokens.ts'
import { interrupted } from '../scripts/task.ts'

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

async function time(send) {
  const start = performance.now()
  const response = await send()
  const { handle } = await response.json()
  const elapsed = performance.now() - start
  if (handle !== 'alice.test') throw new Error(`${response.url} answered ${response.status}`)
  return elapsed
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

export async function measureProxy(stack, settings, signIn) {
  const kv = createRedisStore(settings.REDIS_URL, createLog('silent'))
  stack.defer(() => kv.close())
  const { app, cookie } = await signIn()
  const grant = await createGrantStore(kv, createSealer([settings.COOKIE_SECRET])).get(
    digest(cookie),
  )
  const ways = [
    { send: await bareClient(grant), times: [] },
    {
      send: () =>
        fetch(`${app.url}/api${PATH}`, { headers: { cookie: `signet_session=${cookie}` } }),
      times: [],
    },
  ]

  for (let round = -WARM_UP; round < ROUNDS; round++) {
    interrupted.throwIfAborted()
    // The order swaps, so that neither way always finds the caches warm.
    for (const { send, times } of round % 2 ? ways : ways.toReversed()) {
      const elapsed = await time(send)
      if (round >= 0) times.push(elapsed)
    }
  }

  const [direct, proxied] = ways.map(({ times }) => median(times))
  const ratio = proxied / direct
  const figure = `${ratio.toFixed(2)}× (${proxied.toFixed(2)} ms to ${direct.toFixed(2)} ms)`
  return [
    { name: 'getSession, proxied to direct', figure, target: `${TARGET}×`, isMet: ratio <= TARGET },
  ]
}
