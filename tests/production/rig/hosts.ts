import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:https'
import { join } from 'node:path'
import { envToCfg, envToSecrets, PDS } from '@atproto/pds'
import { createInbox } from '#sandbox/inbox.ts'
import { serveHttp } from '#sandbox/loopback.ts'
import { startMailServer } from '#sandbox/mail-server.ts'
import { serveStreams } from '#sandbox/pds.ts'
import { createPlc } from '#sandbox/plc.ts'
import { Zone } from '#sandbox/zone.ts'
import '../../support/cheap-passwords.ts'
import { tempDir } from '../../support/temp-dir.ts'
import { createEntryway } from './entryway.ts'
import { BUSY_PDS_URL, DOMAINS, ENTRYWAY_URL, PDS_URL, PLC_URL, SHARD_URL } from './network.ts'

const secret = () => randomBytes(32).toString('hex')

/** The PLC directory and the PDSes, each on https at its own address. Gives the URL of their mail. */
export async function startHosts(stack: AsyncDisposableStack, certificate) {
  const dir = tempDir(stack)
  const mail = await startMailServer(stack, join(dir, 'mail.json'))
  const inbox = await serveHttp(stack, 0, createInbox(mail.messages, new Zone(join(dir, 'zone'))))
  const tls = { cert: readFileSync(certificate.cert), key: readFileSync(certificate.key) }

  async function serve(url: string, listener) {
    const server = createServer({ ...tls, keepAliveTimeout: 90_000 }, listener)
    // Signet's proxy listens on port 443 of every address, and gets those that no host has taken.
    const place = { host: DOMAINS[new URL(url).host], port: 443, reusePort: true }
    await once(server.listen(place), 'listening')
    stack.defer(() => server.close().closeAllConnections())
    return server
  }

  /** As its makers ship it: not in development mode, and so with its address guard on. */
  async function createPds(url: string, settings = {}) {
    const dataDirectory = tempDir(stack)
    const env = {
      hostname: new URL(url).host,
      dataDirectory,
      blobstoreDiskLocation: join(dataDirectory, 'blobs'),
      didPlcUrl: PLC_URL,
      jwtSecret: secret(),
      adminPassword: secret(),
      plcRotationKeyK256PrivateKeyHex: secret(),
      emailSmtpUrl: `smtp://127.0.0.1:${mail.port}`,
      emailFromAddress: 'noreply@host.rig',
      inviteRequired: false,
      rateLimitsEnabled: true,
      ...settings,
    }
    const pds = stack.use(await PDS.create(envToCfg(env), envToSecrets(env)))
    await pds.ctx.sequencer.start()
    return pds
  }

  async function startPds(url: string, settings = {}) {
    const pds = await createPds(url, settings)
    await serveStreams(await serve(url, pds.app), pds)
  }

  await serve(PLC_URL, await createPlc(join(dir, 'plc.json')))
  await startPds(PDS_URL)
  await startPds(BUSY_PDS_URL)
  const entryway = await createEntryway(await createPds(ENTRYWAY_URL))
  await serve(ENTRYWAY_URL, entryway.listener)
  await startPds(SHARD_URL, entryway.shardSettings)
  return `http://127.0.0.1:${inbox.port}/api/messages`
}
