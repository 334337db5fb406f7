import { readFileSync } from 'node:fs'
import { setDefaultCACertificates } from 'node:tls'
import { issueCertificate } from './certificates.ts'
import { installSignet, startSignet } from './deployment.ts'
import { DOMAINS, PDS_URL, PLC_URL, SHARD_URL, startNetwork } from './network.ts'
import { startStores } from './stores.ts'

/** Everything but the reverse proxy, which each test file chooses. */
export default async function setup(project) {
  await using stack = new AsyncDisposableStack()
  await startNetwork(stack)
  const certificates = issueCertificate(stack, 'web-ca', Object.keys(DOMAINS))
  // The first is for the hosts in this process, and the second for the tests' own.
  setDefaultCACertificates([readFileSync(certificates.ca.cert, 'utf8')])
  process.env.NODE_EXTRA_CA_CERTS = certificates.ca.cert

  const [signet, stores, inboxUrl] = await Promise.all([
    installSignet(stack, certificates.ca.cert),
    startStores(stack),
    // The PDS takes seconds to load, which the install can use.
    import('./hosts.ts').then(({ startHosts }) => startHosts(stack, certificates.server)),
  ])
  const settings = await startSignet(stack, signet, {
    ...stores,
    PLC_URL,
    PDS_URL,
    RELAY_URL: [PDS_URL, SHARD_URL].map((url) => url.replace('https', 'wss')).join(),
    FILES_UPLOADERS: '*',
  })
  project.provide('rig', { signet, certificates, inboxUrl, settings })

  const running = stack.move()
  return () =>
    running.disposeAsync().catch((error) => {
      // Vitest prints a teardown's error, but would still exit with 0.
      process.exitCode = 1
      throw error
    })
}
