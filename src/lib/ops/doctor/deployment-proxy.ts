import { z } from 'zod'
import { streamNames } from '#lib/index/streams/names.ts'
import type { Config } from '#lib/platform/config/config.ts'
import { causeChain, hasCode, isExpected } from '#lib/platform/errors.ts'
import { formatBytes, LIMITS } from '#lib/platform/limits.ts'
import { buffer, type OutboundClient } from '#lib/platform/outbound/client.ts'
import { openSocket } from '#lib/platform/outbound/socket.ts'
import { expectSuccess, jsonInput, parseAnswer, toFailure } from '#lib/platform/outbound/xrpc.ts'
import { BOUNDS } from './fetch-document.ts'
import { each, pass, skipped, trying, unchecked, violation, type Diagnosis } from './row.ts'

const AS_SHIPPED = 'as deploy/nginx.conf and deploy/Caddyfile do.'
const BODY_FIX = `Have the reverse proxy take bodies of up to 1 GB, ${AS_SHIPPED}`
const EVENTS_FIX = `Have the reverse proxy pass answers on as they come, ${AS_SHIPPED}`
const SOCKET_FIX = `Run "signet index", and have the reverse proxy send it the WebSockets of /graphql, ${AS_SHIPPED}`

/** Slow uplinks carry 2 MB in this time. */
const BODY_BOUNDS = { ...BOUNDS, timeoutMs: 30_000 }
/** Signet sends a stream's first line at once. */
const FIRST_LINE_MS = 5000

/** Sends through `PUBLIC_URL` what a reverse proxy with its default settings breaks. */
export async function checkProxy(config: Config, own: OutboundClient, isAppUp: boolean) {
  if (!isAppUp) {
    const finding = unchecked('The app is not ready.', 'Mend that first.')
    return each(['largeBody', 'subscription', 'webSocket'], finding)
  }
  const [largeBody, subscription, webSocket] = await Promise.all([
    trying(() => sendLargeBody(config, own), BODY_FIX),
    trying(() => subscribe(config, own), EVENTS_FIX),
    trying(() => connectSocket(config), SOCKET_FIX),
  ])
  return { largeBody, subscription, webSocket }
}

async function sendLargeBody({ publicUrl }: Config, own: OutboundClient): Promise<Diagnosis> {
  const body = new Uint8Array(LIMITS.trialBodyBytes)
  const { size, unit } = formatBytes(body.length)
  const what = `A body of ${size} ${unit}`
  const headers = { origin: publicUrl, 'content-type': 'application/octet-stream' }
  const url = new URL('/api/health/body', publicUrl)
  // The app has just answered a small request, so what looks like an outage is a proxy's refusal.
  const answer = await own
    .request(url, { method: 'POST', headers, body }, BODY_BOUNDS)
    .catch((error: unknown) => {
      if (!hasCode(error, 'HostUnavailable')) throw error
    })
  if (!answer) return violation(`${what} gets no answer.`, BODY_FIX)
  if (answer.status !== 200 && answer.status !== 429) {
    return violation(`${what} is refused with ${answer.status}.`, BODY_FIX)
  }
  const { bytes } = parseAnswer(z.object({ bytes: z.number() }), expectSuccess(answer))
  return bytes === body.length
    ? pass(`${what} arrives whole.`)
    : violation(`${what} arrives as ${bytes} bytes.`, BODY_FIX)
}

async function subscribe({ publicUrl }: Config, own: OutboundClient): Promise<Diagnosis> {
  const { type, bytes: body } = jsonInput({ query: 'subscription { recordEvents { uri } }' })
  const url = new URL('/graphql', publicUrl)
  const post = (body: Uint8Array<ArrayBuffer>, accept: string, timeoutMs: number) =>
    own.stream(
      url,
      { method: 'POST', headers: { 'content-type': type, accept }, body },
      { ...BOUNDS, timeoutMs },
    )

  // The app builds its schema for the first operation, and that wait must not pass for the proxy's.
  const { bytes: query } = jsonInput({ query: '{ __typename }' })
  expectSuccess(await buffer(await post(query, type, BOUNDS.timeoutMs)))

  const startedAt = performance.now()
  try {
    const answer = await post(body, 'text/event-stream', FIRST_LINE_MS)
    if (answer.status !== 200 || !answer.headers.get('content-type')?.includes('event-stream')) {
      throw toFailure(await buffer(answer))
    }
    const { done } = await answer.body.next()
    answer.cancel()
    return done
      ? violation('A stream of events ends before its first line.', EVENTS_FIX)
      : pass('Server-sent events come through as they are sent.')
  } catch (error) {
    const hasWaited = performance.now() - startedAt >= FIRST_LINE_MS - 100
    if (!hasWaited || !hasCode(error, 'HostUnavailable')) throw error
    const detail = `Queries are answered, but a stream of events sent nothing in ${FIRST_LINE_MS / 1000} s.`
    return violation(detail, EVENTS_FIX)
  }
}

async function connectSocket(config: Config): Promise<Diagnosis> {
  if (!config.databaseUrl || streamNames(config).length === 0) {
    return skipped('Only "signet index" takes WebSockets, and these settings do not call for it.')
  }
  if (config.trustedProxies.length === 0) {
    return skipped('TRUSTED_PROXIES names no proxy that could send them to "signet index".')
  }
  const url = new URL('/graphql', config.publicUrl.replace(/^http/, 'ws'))
  const signal = AbortSignal.timeout(BOUNDS.timeoutMs)
  try {
    using socket = await openSocket(url, { signal, protocol: 'graphql-transport-ws' })
    socket.send(JSON.stringify({ type: 'connection_init' }))
    for await (const message of socket.messages) {
      if (message.includes('"connection_ack"')) return pass(`${url.href} reaches "signet index".`)
    }
  } catch (error) {
    const status = refusalStatus(error)
    if (status && status !== 429) {
      return violation(`${url.href} answers ${status}, and opens no WebSocket.`, SOCKET_FIX)
    }
    if (isExpected(error) && !signal.aborted) throw error
  }
  return violation(`A WebSocket to ${url.href} gets no answer.`, SOCKET_FIX)
}

/** `ws` gives the status of a handshake that failed only in its error's message. */
function refusalStatus(error: unknown): number | undefined {
  const messages = causeChain(error).map(({ message }) => message)
  const status = /Unexpected server response: (\d+)/.exec(messages.join())?.[1]
  return status ? Number(status) : undefined
}
