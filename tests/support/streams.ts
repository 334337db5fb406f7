import { json } from 'node:stream/consumers'
import { TID } from '@atproto/common-web'
import { base32 } from 'multiformats/bases/base32'
import { WebSocketServer } from 'ws'
import { digest } from '#lib/platform/tokens.ts'
import { serveHttp } from '#sandbox/loopback.ts'
import { createdAt } from './records.ts'

// Jetstream and Tap are Go programs that no package here ships, so these two speak their protocols.

const hashed = (text) => base32.baseEncode(Buffer.from(digest(text), 'base64url'))

/** An account that is on no network, for events that nothing needs to look up. */
export const madeUpDid = (name) => `did:plc:${hashed(String(name)).slice(0, 24)}`

export const uriOf = ({ did, commit }) => `at://${did}/${commit.collection}/${commit.rkey}`

/** A Jetstream event that writes `fields`, under a revision later than any made before it. */
export function put(did, fields, rkey = TID.nextStr()) {
  const record = { createdAt, ...fields }
  const cid = `bafyrei${hashed(JSON.stringify(record))}`
  const commit = {
    rev: TID.nextStr(),
    operation: 'create',
    collection: record.$type,
    rkey,
    record,
    cid,
  }
  return { did, kind: 'commit', commit }
}

export function edit({ did, commit }, fields) {
  const event = put(did, { ...commit.record, ...fields }, commit.rkey)
  return { ...event, commit: { ...event.commit, operation: 'update' } }
}

export function erase({ did, commit: { collection, rkey } }) {
  return {
    did,
    kind: 'commit',
    commit: { rev: TID.nextStr(), operation: 'delete', collection, rkey },
  }
}

export const refTo = (event) => ({ uri: uriOf(event), cid: event.commit.cid })

export const accountIs = (did, status) => ({
  did,
  kind: 'account',
  account: { did, active: status === 'active', ...(status !== 'active' && { status }) },
})

/** It keeps all that it was given, and replays it from any cursor, or from the start without one. */
export async function startJetstream(stack) {
  const { server, port, hangUp } = await serveHttp(stack, 0)
  const sockets = new WebSocketServer({ server, path: '/subscribe' })
  const log = []
  const requests = []
  const feeders = new Set()
  let clock = Date.now() * 1000

  sockets.on('connection', (socket, { url }) => {
    const params = new URL(url, 'ws://jetstream').searchParams
    requests.push(params)
    const from = Number(params.get('cursor') ?? 0)
    let next = log.findLastIndex(({ time }) => time < from) + 1
    let isWaiting = false
    // Only as fast as the reader takes them, so that `sent` shows back-pressure.
    function feed() {
      while (!isWaiting && next < log.length && socket.readyState === socket.OPEN) {
        isWaiting = socket.bufferedAmount > 256_000
        const resume = () => ((isWaiting = false), feed())
        socket.send(log[next++].text, isWaiting ? resume : undefined)
        stream.sent++
      }
    }
    feeders.add(feed)
    socket.on('close', () => feeders.delete(feed))
    feed()
  })

  const stream = {
    url: `ws://127.0.0.1:${port}`,
    requests,
    sent: 0,
    hangUp,
    /** Gives the time of the last event, which is the cursor after it. Text goes out as it is. */
    emit(events, microsecondsApart = 1) {
      for (const event of [events].flat()) {
        const time = (clock += microsecondsApart)
        const text = typeof event === 'string' ? event : JSON.stringify({ ...event, time_us: time })
        log.push({ time, text })
      }
      feeders.forEach((feed) => feed())
      return clock
    },
  }
  return stream
}

/** It sends each event on every new connection until that event is acknowledged. */
export async function startTap(stack, password) {
  const isAdmin = ({ headers }) => headers.authorization === `Basic ${btoa(`admin:${password}`)}`
  const added = []
  const { server, port, hangUp } = await serveHttp(stack, 0, async (request, response) => {
    if (isAdmin(request) && request.url === '/repos/add') added.push(...(await json(request)).dids)
    response.writeHead(isAdmin(request) ? 200 : 401).end()
  })
  const verifyClient = ({ req }) => isAdmin(req)
  const sockets = new WebSocketServer({ server, path: '/channel', verifyClient })
  const unacknowledged = new Map()
  let lastId = 0
  sockets.on('connection', (socket) => {
    socket.on('message', (data) => {
      const { type, id } = JSON.parse(data)
      if (type === 'ack') unacknowledged.delete(id)
    })
    unacknowledged.forEach((text) => socket.send(text))
  })
  return {
    url: `http://127.0.0.1:${port}`,
    added,
    unacknowledged,
    hangUp,
    emit({ did, commit, identity }) {
      const body = commit
        ? { type: 'record', record: { did, live: true, action: commit.operation, ...commit } }
        : { type: 'identity', identity: { did, handle: 'handle.invalid', ...identity } }
      const text = JSON.stringify({ id: ++lastId, ...body })
      unacknowledged.set(lastId, text)
      sockets.clients.forEach((socket) => socket.send(text))
    },
  }
}
