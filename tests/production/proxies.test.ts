import { createHash, randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { connect } from 'node:http2'
import { globSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { PassThrough } from 'node:stream'
import { unzipSync } from 'fflate'
import { createClient } from 'graphql-ws'
import { Agent, request } from 'undici'
import { afterAll, beforeAll, describe, expect, inject, it, onTestFinished } from 'vitest'
import { WebSocket } from 'ws'
import { uploadBlob } from '#sandbox/accounts.ts'
import { activity, write } from '../support/records.ts'
import { runDoctor } from './rig/doctor.ts'
import { addAddress, PUBLIC_URL, SIGNET_HOST } from './rig/network.ts'
import { newAccount, signedIn, visitor } from './rig/people.ts'
import { startCaddy, startNginx, stockSite } from './rig/proxies.ts'

const MB = 1024 * 1024
const LOOKUP_RATE_LIMIT = 600
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex')
const eventsOf = ({ did }) => `subscription { recordEvents(authors: ["${did}"]) { type uri } }`

function behind(start) {
  const stack = new AsyncDisposableStack()
  beforeAll(async () => void (await start(stack)))
  afterAll(() => stack.disposeAsync())
}

/** Writes as another app would, so that the event comes by the firehose and `signet index`. */
async function expectEvent(account, heard) {
  const uris = []
  // Neither protocol says when a subscription has begun.
  await expect
    .poll(
      async () => {
        if (heard.length === 0) uris.push((await write(account, activity())).uri)
        return heard.length
      },
      { interval: 500, timeout: 15_000 },
    )
    .toBeGreaterThan(0)
  expect(heard[0].data.recordEvents).toEqual({ type: 'create', uri: expect.toBeOneOf(uris) })
}

async function expectServerSentEvent() {
  const account = await newAccount()
  const { body } = await request(`${PUBLIC_URL}/graphql`, {
    method: 'POST',
    headers: { accept: 'text/event-stream', 'content-type': 'application/json' },
    body: JSON.stringify({ query: eventsOf(account) }),
  })
  const heard = []
  createInterface({ input: body })
    .on('line', (line) => line.startsWith('data: ') && heard.push(JSON.parse(line.slice(6))))
    .on('error', () => {})
  onTestFinished(() => void body.on('error', () => {}).destroy())
  await expectEvent(account, heard)
}

function openSocket(path, options = {}) {
  class Socket extends WebSocket {
    constructor(url, protocol) {
      super(url, protocol, options)
    }
  }
  const url = `wss://${SIGNET_HOST}${path}`
  const client = createClient({ url, webSocketImpl: Socket, retryAttempts: 0 })
  onTestFinished(() => client.dispose())
  return client
}

async function expectWholeExport() {
  const account = await signedIn()
  const bytes = randomBytes(4 * MB)
  const blob = await uploadBlob(account, new Blob([bytes], { type: 'image/png' }))
  await write(
    account,
    activity({ image: { $type: 'org.hypercerts.defs#smallImage', image: blob } }),
  )
  const zip = await account.browser.get('/api/records/export?format=zip')
  expect(Object.values(unzipSync(zip.bytes)).map(sha256)).toContain(sha256(bytes))
}

describe.each([
  ['nginx', startNginx, 1],
  ['Caddy', startCaddy, 2],
])('%s, with the shipped file', (_name, start, subnet) => {
  behind(start)

  it('passes every check of the doctor', async () => {
    const { code, checks, trouble } = await runDoctor()
    expect({ code, trouble }).toEqual({ code: 0, trouble: {} })
    expect(checks).toEqual(expect.arrayContaining(['largeBody', 'subscription', 'webSocket']))
  })

  it('passes 20 MB on as they come, and brings them back whole', async () => {
    const { browser } = await signedIn()
    const [bytes, body] = [randomBytes(20 * MB), new PassThrough()]
    const uploading = browser.post('/api/files/upload?name=survey.bin', body, {
      'content-type': 'application/octet-stream',
      'content-length': String(bytes.length),
    })
    body.write(bytes.subarray(0, 10 * MB))
    const incoming = join(inject('rig').signet.cwd, 'data/files/incoming/*')
    await expect
      .poll(() => Math.max(...globSync(incoming).map((path) => statSync(path).size)))
      .toBeGreaterThan(5 * MB)
    body.end(bytes.subarray(10 * MB))
    const file = await uploading
    expect(file).toMatchObject({ status: 200, body: { size: bytes.length } })

    const link = await browser.post('/api/files/link', { id: file.body.id, as: 'manager' })
    const path = link.body.url.replace(PUBLIC_URL, '')
    expect(sha256((await visitor().get(path)).bytes)).toBe(sha256(bytes))
    const part = await visitor().get(path, { range: 'bytes=-100' })
    expect([part.status, part.bytes]).toEqual([206, bytes.subarray(-100)])
  })

  it('brings Signet’s own refusal of 1 GB before it is sent', async () => {
    // On HTTP/2, as browsers are, where an answer can be read before the body is sent.
    const session = connect(PUBLIC_URL)
    onTestFinished(() => session.destroy())
    const upload = session.request({
      ':method': 'POST',
      ':path': '/api/files/upload?name=a',
      'content-length': 1024 * MB,
      origin: PUBLIC_URL,
    })
    upload.write(Buffer.alloc(MB))
    const [[headers], [answer]] = await Promise.all([
      once(upload, 'response'),
      once(upload, 'data'),
    ])
    expect([headers[':status'], JSON.parse(answer).error]).toEqual([401, 'AuthRequired'])
  })

  it('brings an export whole', expectWholeExport)

  it('brings a server-sent event', expectServerSentEvent)

  it.each(['/graphql', '/graphql/ws'])('brings an event over a WebSocket at %s', async (path) => {
    const [account, heard] = [await newAccount(), []]
    const sink = { next: (event) => heard.push(event), error: (error) => heard.push(error) }
    openSocket(path).subscribe({ query: eventsOf(account) }, { ...sink, complete() {} })
    await expectEvent(account, heard)
  })

  it('has each visitor counted by their own address, whatever they claim', async () => {
    const [greedy, modest] = ['1', '2'].map((one) => `4000:0:${subnet}:${one}::1`)
    const claim = { 'x-forwarded-for': modest }
    function from(localAddress) {
      addAddress(localAddress)
      const dispatcher = new Agent({ localAddress })
      onTestFinished(() => dispatcher.close())
      return async (path, headers = {}) => {
        const { statusCode, body } = await request(PUBLIC_URL + path, { dispatcher, headers })
        return { status: statusCode, text: await body.text() }
      }
    }
    const [asGreedy, asModest] = [from(greedy), from(modest)]
    const overSocket = (localAddress, headers = {}) =>
      openSocket('/graphql', { localAddress, headers }).iterate({ query: '{ __typename }' }).next()

    for (let sent = 0; sent < LOOKUP_RATE_LIMIT; sent += 20) {
      await Promise.all(
        Array.from({ length: 20 }, () => asGreedy('/graphql?query={__typename}', claim)),
      )
    }
    expect(await asGreedy('/explore', claim)).toEqual({
      status: 429,
      text: expect.stringContaining('<html'),
    })
    await expect(overSocket(greedy, claim)).rejects.toMatchObject([
      { extensions: { code: 'RateLimited' } },
    ])
    expect((await asModest('/explore')).status).toBe(200)
    expect((await overSocket(modest)).value).toEqual({ data: { __typename: 'Query' } })
  })

  it('lets no visitor choose the id of their request', async () => {
    const { headers } = await visitor().get('/health', { 'x-request-id': 'chosen-by-a-visitor' })
    expect(headers['x-request-id']).toMatch(/^[\da-f-]{32,36}$/)
  })

  it('sends http on to https', async () => {
    const { statusCode, headers } = await request(`http://${SIGNET_HOST}/explore?q=a`)
    expect([statusCode, headers.location]).toEqual([308, `${PUBLIC_URL}/explore?q=a`])
  })
})

it('has the shipped nginx log a request under Signet’s id, and without its query', async () => {
  await using stack = new AsyncDisposableStack()
  const log = join(await startNginx(stack), 'signet.log')
  await signedIn()
  const { headers } = await visitor().get('/health')
  await expect.poll(() => readFileSync(log, 'utf8')).toContain(headers['x-request-id'])
  expect(readFileSync(log, 'utf8')).toContain('"GET /oauth/callback" 303')
  expect(readFileSync(log, 'utf8')).not.toContain('code=')
})

describe('a stock nginx', () => {
  behind((stack) => startNginx(stack, stockSite()))

  it('is found by the doctor to refuse uploads and WebSockets', async () => {
    const { code, trouble } = await runDoctor()
    expect([code, trouble]).toEqual([
      1,
      {
        largeBody: 'violation: A body of 2 MB is refused with 413.',
        webSocket: expect.stringMatching(/^violation: .* opens no WebSocket/),
      },
    ])
  })

  it('brings a server-sent event, since Signet tells it to', expectServerSentEvent)

  it('brings an export whole', expectWholeExport)
})

it('has the doctor find an nginx that holds events back', async () => {
  await using stack = new AsyncDisposableStack()
  await startNginx(stack, stockSite('proxy_ignore_headers X-Accel-Buffering;'))
  expect((await runDoctor()).trouble.subscription).toMatch(/^violation: .* sent nothing in 5 s/)
})

it('has the doctor find a Caddy that cuts a body off as it flows', async () => {
  await using stack = new AsyncDisposableStack()
  const limit = 'request_body {\nmax_size 1500KB\n}\n'
  await startCaddy(stack, (site) => site.replace('@websocket {', `${limit}$&`))
  expect((await runDoctor()).trouble).toEqual({ largeBody: expect.stringMatching(/^violation/) })
})
