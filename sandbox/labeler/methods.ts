import { jsonToLex } from '@atproto/lex-json'
import type { PDS } from '@atproto/pds'
import {
  AuthRequiredError,
  ErrorFrame,
  InvalidRequestError,
  MessageFrame,
  verifyJwt,
} from '@atproto/xrpc-server'
import type { WebSocket } from 'ws'
import { z } from 'zod'
import { REASON_TYPES } from './identity.ts'
import type { LabelLog } from './log.ts'

export const CREATE_REPORT = 'com.atproto.moderation.createReport'

const reportSchema = z.object({
  reasonType: z.string(),
  reason: z.string().optional(),
  subject: z.looseObject({
    $type: z.enum(['com.atproto.admin.defs#repoRef', 'com.atproto.repo.strongRef']),
  }),
})

export type Report = z.infer<typeof reportSchema> & {
  id: number
  reportedBy: string
  createdAt: string
}

/** What a labeler answers. Each part can be replaced, to make a copy that is broken in one way. */
export function createMethods(did: string, log: LabelLog, pds: PDS) {
  const methods = {
    reasonTypes: REASON_TYPES,
    /** Since it was started. */
    reports: [] as Report[],

    queryLabels(params: URLSearchParams) {
      const patterns = params.getAll('uriPatterns')
      if (patterns.length === 0) throw new InvalidRequestError('uriPatterns is required')
      const sources = params.getAll('sources')
      const matches = (uri: string) =>
        patterns.some((one) => (one.endsWith('*') ? uri.startsWith(one.slice(0, -1)) : uri === one))
      const page = log.labels
        .map((label, at) => ({ label, seq: at + 1 }))
        .slice(Number(params.get('cursor')) || 0)
        .filter(
          ({ label }) => matches(label.uri) && (sources.length === 0 || sources.includes(did)),
        )
        .slice(0, Math.min(Number(params.get('limit')) || 50, 250))
      return { labels: page.map(({ label }) => label), cursor: page.at(-1)?.seq.toString() }
    },

    subscribeLabels(socket: WebSocket, params: URLSearchParams): void {
      let sent = Number(params.get('cursor') ?? log.labels.length)
      if (!(sent <= log.labels.length)) {
        socket.send(new ErrorFrame({ error: 'FutureCursor' }).toBytes())
        return socket.close()
      }
      function sendNew(): void {
        for (const label of log.labels.slice(sent)) {
          const body = jsonToLex({ seq: ++sent, labels: [label] })
          socket.send(new MessageFrame(body, { type: '#labels' }).toBytes())
        }
      }
      log.growth.on('label', sendNew)
      socket.on('close', () => log.growth.off('label', sendNew))
      sendNew()
    },

    /** Gives the reporter's DID. */
    async authenticate(token = '', aud: string | null = did, lxm: string | null = CREATE_REPORT) {
      const keyOf = (iss: string, fresh: boolean) =>
        pds.ctx.idResolver.did.resolveAtprotoKey(iss, fresh)
      const claims = await verifyJwt(token, aud, lxm, keyOf).catch((cause: unknown) => {
        throw new AuthRequiredError('The token is not good', undefined, { cause })
      })
      return claims.iss as string
    },

    async createReport(token: string | undefined, body: unknown): Promise<Report> {
      const reportedBy = await methods.authenticate(token)
      const given = reportSchema.safeParse(body).data
      if (!given || !methods.reasonTypes.includes(given.reasonType)) {
        throw new InvalidRequestError('This labeler does not take that reason or that subject')
      }
      const id = methods.reports.length + 1
      const report = { ...given, id, reportedBy, createdAt: new Date().toISOString() }
      methods.reports.push(report)
      return report
    },
  }
  return methods
}
