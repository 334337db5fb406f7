import { afterAll, expect, it } from 'vitest'
import { createDirectory } from '#lib/network/directory/directory.ts'
import { createNetwork } from '#lib/network/network.ts'
import { checkAccount } from '#lib/ops/doctor/account.ts'
import { loadConfig } from '#lib/platform/config/load-config.ts'
import { serveHttp } from '#sandbox/loopback.ts'
import { startNetwork } from '#sandbox/network.ts'
import { tempDir } from '../support/temp-dir.ts'

const stack = new AsyncDisposableStack()
afterAll(() => stack.disposeAsync())
const { settings, zone, plcUrl } = stack.use(
  await startNetwork({ dir: tempDir(stack), freePorts: true }),
)
const [alice, bob] = await Promise.all(
  ['alice.test', 'bob.test'].map((one) => zone.resolveHandle(one)),
)

/** The clients of the server and the CLI, with each handle's website at a local server that names `did`. */
async function networkWithWebsite(did) {
  const network = createNetwork(loadConfig(settings))
  const { outbound, resolveTxt } = network
  const { port } = await serveHttp(stack, 0, (_request, response) => response.end(did))
  const stream = (url, ...rest) =>
    outbound.stream(new URL(url.pathname, `http://127.0.0.1:${port}`), ...rest)
  const directory = createDirectory({
    outbound: { ...outbound, stream },
    plc: { url: plcUrl, outbound },
    resolveTxt,
  })
  return { ...network, directory }
}
const faultsIn = (rows) => rows.filter(({ status }) => status === 'violation')

it('goes by DNS when the website names another account, which the doctor blames', async () => {
  const network = await networkWithWebsite(bob)
  for (const actor of [{ handle: 'alice.test' }, { did: alice }]) {
    expect(await network.directory.resolve(actor)).toMatchObject({
      did: alice,
      handle: 'alice.test',
    })
    expect(faultsIn(await checkAccount(network, actor))).toMatchObject([
      {
        check: 'handleHttps',
        detail: expect.stringContaining(bob),
        fix: expect.stringContaining(alice),
      },
    ])
  }
})

it('gives no handle to an account that only the website names, and the doctor blames DNS', async () => {
  const network = await networkWithWebsite(bob)
  zone.set('_atproto.bob.test', [`did=${alice}`])
  expect((await network.directory.resolve({ did: bob })).handle).toBeNull()
  expect(faultsIn(await checkAccount(network, { did: bob }))).toMatchObject([
    { check: 'handleDns', fix: expect.stringContaining(`did=${bob}`) },
    { check: 'handleBothWays' },
  ])
})
