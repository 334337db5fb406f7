import type { IncomingMessage } from 'node:http'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { Secp256k1Keypair } from '@atproto/crypto'
import type { PDS } from '@atproto/pds'
import { InvalidRequestError, MethodNotImplementedError, XRPCError } from '@atproto/xrpc-server'
import { WebSocketServer } from 'ws'
import { readJsonFile, writeJsonFile } from '../json-file.ts'
import { serveHttp } from '../loopback.ts'
import { createLabelerIdentity, type LabelerIdentity } from './identity.ts'
import { draftSchema, openLabelLog } from './log.ts'
import { CREATE_REPORT, createMethods } from './methods.ts'

interface Options {
  /** Holds its state. One that has run there before comes back with the same DID and port. */
  dir: string
  host: { url: string; pds: PDS }
  handle?: string
  port?: number
}

/** A small labeler, which signs with another library than the one that Signet verifies with. */
export async function startLabeler(stack: AsyncDisposableStack, options: Options) {
  const { dir, host, handle = 'labeler.test' } = options
  const path = join(dir, `${handle}.json`)
  const kept = readJsonFile<LabelerIdentity | undefined>(path, undefined)
  const { server, port, hangUp } = await serveHttp(stack, kept?.port ?? options.port ?? 0)
  const identity = kept ?? (await createLabelerIdentity(host, handle, port))
  writeJsonFile(path, identity)

  const { did } = identity
  const key = await Secp256k1Keypair.import(identity.privateKey)
  const log = openLabelLog(join(dir, `${handle}.labels.json`), did, key)
  const methods = createMethods(did, log, host.pds)
  const url = `http://localhost:${port}`

  async function answer(request: IncomingMessage): Promise<unknown> {
    const { pathname, searchParams } = new URL(request.url ?? '', url)
    const readBody = () => json(request).catch(() => undefined)
    switch (`${request.method} ${pathname}`) {
      case 'GET /xrpc/com.atproto.label.queryLabels':
        return methods.queryLabels(searchParams)
      case `POST /xrpc/${CREATE_REPORT}`:
        return methods.createReport(
          request.headers.authorization?.replace(/^Bearer /, ''),
          await readBody(),
        )
      // Stands in for the labeler's own moderators.
      case 'POST /labels': {
        const draft = draftSchema.safeParse(await readBody()).data
        if (!draft) {
          throw new InvalidRequestError('Send {uri, val}, with neg, exp or cid if need be')
        }
        return log.add(draft)
      }
      default:
        throw new MethodNotImplementedError()
    }
  }

  server.on('request', (request, response) => {
    const send = (status: number, body: unknown) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
    answer(request).then(
      (body) => send(200, body),
      (error: unknown) => {
        const { statusCode, payload } = XRPCError.fromError(error)
        send(statusCode, payload)
      },
    )
  })
  const sockets = new WebSocketServer({ server, path: '/xrpc/com.atproto.label.subscribeLabels' })
  sockets.on('connection', (socket, request) =>
    methods.subscribeLabels(socket, new URL(request.url ?? '', url).searchParams),
  )
  return { did, url, label: log.add, labels: log.labels, methods, hangUp }
}
