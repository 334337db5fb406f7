import { isDidPlc } from '@atproto/did'
import type { PlcHistory } from '#lib/core/identity/plc-history.ts'
import { verifyPlcLog } from '#lib/core/identity/plc-log.ts'
import type { PlcOperation } from '#lib/core/identity/plc-operation.ts'
import { hasLogEntries } from '#lib/core/identity/sources.ts'
import { outageCode, SignetError } from '#lib/platform/errors.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import type { OutboundClient, OutboundRequest } from '#lib/platform/outbound/client.ts'
import { decodeAnswer } from '#lib/platform/outbound/xrpc.ts'
import { toDirectoryRefusal } from './plc-refusal.ts'

/** For changing a did:plc, so nothing here is cached. */
export interface PlcDirectory {
  /** The DID's history, verified from its first operation on. */
  history(did: string): Promise<PlcHistory>
  /** Throws `DirectoryRefused`, with the directory's reason, unless the operation is taken. */
  submit(did: string, operation: PlcOperation): Promise<void>
}

const BOUNDS = { maxBytes: LIMITS.plcLogBytes, timeoutMs: 10_000 }

export function createPlcDirectory({
  url,
  outbound,
}: {
  url: string
  outbound: OutboundClient
}): PlcDirectory {
  async function ask(did: string, path: string, request: OutboundRequest) {
    if (!isDidPlc(did)) throw new SignetError('NotAPlcDid')
    const answer = await outbound.request(new URL(`/${did}${path}`, url), request, BOUNDS)
    if (answer.status === 404) throw new SignetError('DidNotFound', { did })
    if (answer.status === 200) return answer
    const outage = outageCode(answer.status)
    if (request.method === 'POST' && answer.status >= 400 && !outage) {
      throw toDirectoryRefusal(answer)
    }
    throw new SignetError(outage ?? 'BadAnswer', { host: answer.host })
  }

  return {
    async history(did) {
      const answer = await ask(did, '/log/audit', {})
      const log = decodeAnswer(answer)
      if (!hasLogEntries(log)) throw new SignetError('BadAnswer', { host: answer.host })
      const { history, code: reason } = await verifyPlcLog(log, did)
      if (!history) throw new SignetError('InvalidHistory', {}, { reason })
      return history
    },
    async submit(did, operation) {
      const headers = { 'content-type': 'application/json' }
      await ask(did, '', { method: 'POST', headers, body: Buffer.from(JSON.stringify(operation)) })
    },
  }
}
