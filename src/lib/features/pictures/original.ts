import { isBlobOf } from '#lib/network/repo/blob-cid.ts'
import { withDeadline } from '#lib/platform/deadline.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { formatBytes, LIMITS } from '#lib/platform/limits.ts'
import type { StreamedAnswer } from '#lib/platform/outbound/client.ts'

const TIMEOUT_MS = 10_000

/** All of a picture's bytes. Where it is named by a CID, no others will do. */
export async function readOriginal(answer: StreamedAnswer, cid?: string): Promise<Buffer> {
  const { host } = answer
  async function readAll(): Promise<Buffer> {
    const chunks: Uint8Array[] = []
    let size = 0
    for await (const chunk of answer.body) {
      if ((size += chunk.length) > LIMITS.blobBytes) {
        throw new SignetError('AnswerTooLarge', { host, ...formatBytes(LIMITS.blobBytes) })
      }
      chunks.push(chunk)
    }
    return Buffer.concat(chunks)
  }

  try {
    const late = () => new SignetError('HostUnavailable', { host })
    const bytes = await withDeadline(readAll(), TIMEOUT_MS, late)
    if (cid && !isBlobOf(cid, bytes)) throw new SignetError('BadAnswer', { host })
    return bytes
  } catch (error) {
    answer.cancel()
    throw error
  }
}
