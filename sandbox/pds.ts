import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { mkdirSync } from 'node:fs'
import type { Server } from 'node:http'
import { join } from 'node:path'
import { envToCfg, envToSecrets, PDS } from '@atproto/pds'
import { readJsonFile, writeJsonFile } from './json-file.ts'
import { LOOPBACK } from './loopback.ts'

export interface PdsOptions {
  name: string
  dir: string
  port: number
  /** The ending of its handles, such as `.test`. */
  domain: string
  plcUrl: string
  smtpUrl: string
  rateLimits: boolean
  resolveHandle: (handle: string) => Promise<string | undefined>
}

/** The reference PDS, running but not listening: its own `start()` would bind every interface. */
export async function createPds(options: PdsOptions): Promise<PDS> {
  const { name, dir } = options
  mkdirSync(dir, { recursive: true })
  const env = {
    ...keptSecrets(join(dir, 'secrets.json')),
    devMode: true,
    hostname: 'localhost',
    port: options.port,
    serviceName: name,
    primaryColor: '#5ccfbf',
    serviceHandleDomains: [options.domain],
    didPlcUrl: options.plcUrl,
    dataDirectory: dir,
    blobstoreDiskLocation: join(dir, 'blobs'),
    blobUploadLimit: 10 * 1024 * 1024,
    emailSmtpUrl: options.smtpUrl,
    emailFromAddress: `noreply@pds${options.domain}`,
    inviteRequired: false,
    disableSsrfProtection: true,
    rateLimitsEnabled: options.rateLimits,
  }
  const pds = await PDS.create(envToCfg(env), envToSecrets(env))
  // It has no setting for its name server, and would ask the real DNS and the real web.
  pds.ctx.idResolver.handle.resolve = options.resolveHandle
  await pds.ctx.sequencer.start()
  return pds
}

/** The PDS takes WebSockets only on a server of its own making, so one is made and handed them. */
export async function serveStreams(server: Server, { app }: PDS): Promise<void> {
  const own = (app as Pick<Server, 'listen'>).listen(0, LOOPBACK)
  await once(own, 'listening')
  own.close()
  server.on('upgrade', (...upgrade) => own.emit('upgrade', ...upgrade))
}

function keptSecrets(path: string) {
  const random = () => randomBytes(32).toString('hex')
  const secrets = readJsonFile(path, {
    jwtSecret: random(),
    dpopSecret: random(),
    adminPassword: random(),
    plcRotationKeyK256PrivateKeyHex: random(),
  })
  writeJsonFile(path, secrets)
  return secrets
}
