import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import dns from 'node:dns'
import { syncBuiltinESMExports } from 'node:module'
import { BlockList } from 'node:net'
import { gzipSync } from 'node:zlib'
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { serveHttp } from '#sandbox/loopback.ts'
import { pauseProcess } from '../../../../tests/support/faults.ts'
import { buffer, createOutboundClient } from './client.ts'
import { LOOPBACK_HOSTS, onlyOrigin, PUBLIC_HOSTS } from './policy.ts'

const BOUNDS = { maxBytes: 1024, timeoutMs: 10_000 }
const stack = new AsyncDisposableStack()
let origin
let port
let connections = 0

const ANSWERS = {
  '/small': (response) => response.end('hello'),
  '/declared': (response) => response.end('x'.repeat(1025)),
  '/chunked': (response) => response.write('x'.repeat(1025), () => response.end()),
  '/compressed': (response) =>
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('x'.repeat(100_000))),
  '/then-pause': (response) => {
    response.end('hello')
    setImmediate(pauseProcess, 2000)
  },
  '/silent': () => {},
  '/stalled': (response) => response.write('x'),
  '/cut': (response) => response.write('x', () => response.destroy()),
  '/here': (response) => response.writeHead(302, { location: '/small' }).end(),
  '/away': (response) =>
    response.writeHead(302, { location: `http://localhost:${port}/small` }).end(),
}

beforeAll(async () => {
  const mock = await serveHttp(stack, 0, (request, response) => ANSWERS[request.url](response))
  mock.server.on('connection', () => connections++)
  port = mock.port
  origin = `http://127.0.0.1:${port}`
})
afterAll(() => stack.disposeAsync())
afterEach(() => {
  vi.restoreAllMocks()
  syncBuiltinESMExports()
})

function stubResolver(address) {
  vi.spyOn(dns, 'lookup').mockImplementation((_name, _options, done) =>
    done(null, [{ address, family: address.includes(':') ? 6 : 4 }]),
  )
  syncBuiltinESMExports()
}

// Only the policies are asked here: nothing is sent to these addresses.
describe('the policies', () => {
  const PRIVATE = [
    '10.0.0.1',
    '172.16.0.1',
    '192.168.0.1',
    '169.254.0.1',
    '100.64.0.1',
    '0.0.0.0',
    'fd00::1',
    '::ffff:10.0.0.1',
  ]
  const urlOf = (address) => new URL(`https://${address.includes(':') ? `[${address}]` : address}`)
  const lookUp = () =>
    new Promise((resolve) => PUBLIC_HOSTS.lookup('pds.example.org', { all: true }, resolve))

  it.each(PRIVATE)(
    'keep %s out, as written and behind a name, in the sandbox too',
    async (address) => {
      expect([PUBLIC_HOSTS.allows(urlOf(address)), LOOPBACK_HOSTS.allows(urlOf(address))]).toEqual([
        false,
        false,
      ])
      stubResolver(address)
      expect(await lookUp()).toMatchObject({ code: 'HostNotAllowed' })
    },
  )

  it('let a public host in, over https only, and not in the sandbox', async () => {
    stubResolver('93.184.216.34')
    expect(await lookUp()).toBeNull()
    expect(PUBLIC_HOSTS.allows(new URL('https://pds.example.org'))).toBe(true)
    expect(PUBLIC_HOSTS.allows(new URL('http://pds.example.org'))).toBe(false)
    expect(LOOPBACK_HOSTS.allows(new URL('https://pds.example.org'))).toBe(false)
  })
})

describe.each([
  ['whole', (client, ...call) => client.request(...call)],
  ['streamed', async (client, ...call) => buffer(await client.stream(...call))],
])('the client, for a %s answer', (_kind, send) => {
  const get = (path, request = {}, bounds = {}) =>
    send(createOutboundClient(onlyOrigin(origin)), new URL(origin + path), request, {
      ...BOUNDS,
      ...bounds,
    })

  it('unpacks it', async () => {
    expect((await get('/compressed', {}, { maxBytes: 100_000 })).body).toHaveLength(100_000)
  })

  it('does not connect to a public name that resolves to this machine', async () => {
    stubResolver('127.0.0.1')
    const before = connections
    const call = send(
      createOutboundClient(PUBLIC_HOSTS),
      new URL(`https://pds.example.org:${port}/small`),
      {},
      BOUNDS,
    )
    await expect(call).rejects.toMatchObject({ code: 'HostNotAllowed' })
    expect(connections).toBe(before)
  })

  it('follows a redirect only on request, and judges where it leads', async () => {
    expect((await get('/here')).status).toBe(302)
    expect(Buffer.from((await get('/here', { redirect: 'follow' })).body).toString()).toBe('hello')
    await expect(get('/away', { redirect: 'follow' })).rejects.toMatchObject({
      code: 'HostNotAllowed',
    })
  })

  it.each(['/declared', '/chunked', '/compressed'])(
    'stops at the size cap for %s',
    async (path) => {
      await expect(get(path)).rejects.toThrow(
        `The answer from 127.0.0.1:${port} is over the limit of 1 KB.`,
      )
    },
  )

  it('does not blame the host for an answer that this process was too busy to read', async () => {
    expect((await get('/then-pause', {}, { timeoutMs: 1000 })).status).toBe(200)
  })

  it('reaches a host whose only working address is slow to connect', async () => {
    // As on a machine without IPv6, the second fails at once. Nothing is sent to it.
    const blockList = new BlockList()
    blockList.addAddress('::1', 'ipv6')
    const addresses = [
      { address: '127.0.0.1', family: 4 },
      { address: '::1', family: 6 },
    ]
    const lookup = (_name, _options, done) => setImmediate(done, null, addresses)
    const slowDown = ({ socket }) => {
      socket.blockList = blockList
      socket.once('connectionAttempt', () => queueMicrotask(() => pauseProcess(700)))
    }
    subscribe('net.client.socket', slowDown)
    onTestFinished(() => void unsubscribe('net.client.socket', slowDown))

    const client = createOutboundClient({ ...LOOPBACK_HOSTS, lookup })
    const url = new URL(`http://localhost:${port}/small`)
    expect((await send(client, url, { method: 'POST' }, BOUNDS)).status).toBe(200)
  })

  it('keeps to its time-out while it is still connecting', async () => {
    const client = createOutboundClient({ ...LOOPBACK_HOSTS, lookup: () => {} })
    const url = new URL(`http://localhost:${port}/small`)
    await expect(send(client, url, {}, { ...BOUNDS, timeoutMs: 200 })).rejects.toMatchObject({
      code: 'HostUnavailable',
      cause: { message: 'No answer in 200 ms' },
    })
  })

  it.each(['/silent', '/stalled', '/cut'])('reports %s as an outage', async (path) => {
    await expect(get(path, {}, { timeoutMs: 200 })).rejects.toMatchObject({
      code: 'HostUnavailable',
      status: 503,
    })
  })
})
