import { SignClient } from '@walletconnect/sign-client'
import { WebSocketServer } from 'ws'
import { serveHttp } from '#sandbox/loopback.ts'

/** The page would wait five seconds for the real frame before each message. */
const NO_ATTESTATION = `<script>
  const claims = btoa(JSON.stringify({ id: new URLSearchParams(location.search).get('id') }))
  const attestation = 'e30.' + claims.replaceAll('=', '') + '.AA'
  parent.postMessage(JSON.stringify({ type: 'verify_attestation', attestation }), '*')
</script>`

/** All that the two ends need of a relay: it keeps encrypted messages, and passes them on by topic. */
function createRelay() {
  const subscribers = []
  const messages = []
  let lastId = 0

  function deliver({ topic, send }, { from, ...message }) {
    if (message.topic !== topic || from === send) return
    const data = { ...message, publishedAt: Date.now() }
    send(
      JSON.stringify({
        id: ++lastId,
        jsonrpc: '2.0',
        method: 'irn_subscription',
        params: { id: topic, data },
      }),
    )
  }

  function subscribe(topic, send) {
    subscribers.push({ topic, send })
    for (const message of messages) setTimeout(() => deliver({ topic, send }, message), 50)
  }

  function publish(topic, message, from) {
    messages.push({ topic, message, from })
    for (const subscriber of subscribers) deliver(subscriber, { topic, message, from })
  }

  return (send) => (text) => {
    const { id, method, params } = JSON.parse(text)
    if (method) send(JSON.stringify({ id, jsonrpc: '2.0', result: true }))
    if (method === 'irn_subscribe') subscribe(params.topic, send)
    if (method === 'irn_publish') publish(params.topic, params.message, send)
    if (method === 'wc_proposeSession') {
      subscribe(params.pairingTopic, send)
      publish(params.pairingTopic, params.sessionProposal, send)
    }
    if (method === 'wc_approveSession') {
      subscribe(params.sessionTopic, send)
      publish(params.pairingTopic, params.sessionProposalResponse, send)
      publish(params.sessionTopic, params.sessionSettlementRequest, send)
    }
  }
}

/** A phone wallet on WalletConnect's own client, joined to the page by a relay on loopback. */
export async function startPhoneWallet(stack, page, signer) {
  const join = createRelay()
  await page.route('https://verify.walletconnect.org/**', (route) =>
    route.fulfill({ contentType: 'text/html', body: NO_ATTESTATION }),
  )
  await page.routeWebSocket(/relay\.walletconnect\.org/, (socket) =>
    socket.onMessage(join((text) => socket.send(text))),
  )
  const { server, port } = await serveHttp(stack, 0)
  const relay = new WebSocketServer({ server })
  relay.on('connection', (socket) =>
    socket.on(
      'message',
      join((text) => socket.send(text)),
    ),
  )
  stack.defer(() => relay.clients.forEach((socket) => socket.terminate()))

  // The library's switch for tests. It stops the client from calling its maker's other servers.
  process.env.IS_VITEST = 'true'
  const client = await SignClient.init({
    relayUrl: `ws://127.0.0.1:${port}`,
    projectId: 'test',
    metadata: { name: 'Phone', description: '', url: 'http://127.0.0.1', icons: [] },
    storageOptions: { database: ':memory:' },
    telemetryEnabled: false,
    logger: 'silent',
  })
  stack.defer(() => client.core.relayer.transportClose())
  stack.defer(() => client.core.heartbeat.stop())

  const asked = []
  client.on('session_proposal', async ({ id, params }) => {
    const { methods, events } = params.optionalNamespaces.eip155
    asked.push(...methods)
    const eip155 = {
      methods,
      events,
      chains: ['eip155:8453'],
      accounts: [`eip155:8453:${signer.address}`],
    }
    await client.approve({ id, namespaces: { eip155 } })
  })
  client.on('session_request', async ({ id, topic, params }) => {
    const result = await signer.signTypedData(JSON.parse(params.request.params[1]))
    await client.respond({ topic, response: { id, jsonrpc: '2.0', result } })
  })
  return { asked, scan: (uri) => client.pair({ uri }), sessions: () => client.session.length }
}
