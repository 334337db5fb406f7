import { z } from 'zod'
import { PdsError, SignetError } from '#lib/platform/errors.ts'
import type { Answer } from '#lib/platform/outbound/client.ts'
import { decodeAnswer } from '#lib/platform/outbound/xrpc.ts'

const refusalSchema = z.object({ message: z.string().min(1) })
/** The directory's limit on one DID's operations. It writes "To many". */
const LIMIT = /^Too? many operations within last (hour|day|week) \(max (\d{1,6})\)/

/** The directory's refusal of an operation, with the reason that it gave. */
export function toDirectoryRefusal(answer: Answer): SignetError {
  const reason = refusalSchema.safeParse(decodeAnswer(answer)).data?.message
  // It may reach a terminal, which would obey control characters.
  const detail = reason?.slice(0, 300).replace(/\p{C}/gu, ' ') ?? `HTTP ${answer.status}`
  return toLimitRefusal(detail) ?? new SignetError('DirectoryRefused', { period: 'none', detail })
}

/** For a `catch`. A PDS passes the directory's reason on as its own, and does not say whose it is. */
export function explainDirectoryLimit(error: unknown): never {
  throw (error instanceof PdsError && toLimitRefusal(error.message)) || error
}

function toLimitRefusal(reason: string): SignetError | undefined {
  const [, period, limit] = LIMIT.exec(reason) ?? []
  return period ? new SignetError('DirectoryRefused', { period, limit: Number(limit) }) : undefined
}
