import type { AtprotoDid } from '@atproto/did'
import pLimit from 'p-limit'
import { isCodedError } from '#lib/core/encoding/coded-error.ts'
import { readSavedText } from '#lib/core/encoding/saved-text.ts'
import { isBlobOf } from '#lib/network/repo/blob-cid.ts'
import { isMissingBlob } from '#lib/network/repo/missing-blob.ts'
import type { RepoReader } from '#lib/network/repo/reader.ts'
import { withDeadline } from '#lib/platform/deadline.ts'
import { hasCode, isExpected, outageCode } from '#lib/platform/errors.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'
import { PlaceError } from './errors.ts'
import { MAX_LOCATION_BYTES } from './geo/read-shape.ts'

export interface DownloadDependencies {
  outbound: Pick<OutboundClient, 'stream'>
  reader: Pick<RepoReader, 'getBlob'>
}

/** The files of one page. Whatever its places and references share is fetched once. */
export interface Downloads {
  file(url: URL, maxBytes: number): Promise<string>
  blob(did: AtprotoDid, cid: string): Promise<string>
}

/** A page is waiting. */
const TIMEOUT_MS = 5000
export const SMALL_FILE_BYTES = 256 * 1024
const LARGE_FILES_AT_ONCE = 2
/** Once a page has read this much of large files, it goes on with no other. */
const LARGE_BYTES_PER_PAGE = 2 * MAX_LOCATION_BYTES

export function createDownloads({ outbound, reader }: DownloadDependencies): Downloads {
  const started = new Map<string, Promise<string>>()
  const inTurn = pLimit(LARGE_FILES_AT_ONCE)
  let largeBytes = 0

  function fetchOnce(key: string, fetch: () => Promise<string>): Promise<string> {
    const text = started.get(key) ?? fetch().catch(explain)
    started.set(key, text)
    return text
  }

  /** A file that turns out large waits for its turn, so that some arrive whole and not all in part. */
  async function readText(body: AsyncIterator<Uint8Array>, cid?: string): Promise<string> {
    const chunks: Uint8Array[] = []
    let size = 0
    async function endsWithin(limit: number): Promise<boolean> {
      while (size <= limit) {
        const next = await body.next()
        if (next.done) return true
        chunks.push(next.value)
        size += next.value.length
        if (size > SMALL_FILE_BYTES) largeBytes += next.value.length
      }
      return false
    }

    if (!(await endsWithin(SMALL_FILE_BYTES))) {
      await inTurn(async () => {
        if (largeBytes >= LARGE_BYTES_PER_PAGE) throw new PlaceError('notChecked')
        if (!(await endsWithin(MAX_LOCATION_BYTES))) throw new PlaceError('sourceTooLarge')
      })
    }
    const bytes = Buffer.concat(chunks)
    if (cid !== undefined && !isBlobOf(cid, bytes)) throw new PlaceError('sourceMismatch')
    return decode(bytes)
  }

  async function fetchFile(url: URL, maxBytes: number): Promise<string> {
    const bounds = { maxBytes, timeoutMs: TIMEOUT_MS }
    const answer = await outbound.stream(url, { redirect: 'follow' }, bounds)
    const { status } = answer
    try {
      if (status === 200) return await readText(answer.body)
      if (status === 404 || status === 410) throw new PlaceError('sourceGone')
      throw new PlaceError(outageCode(status) ? 'sourceUnavailable' : 'sourceRefused')
    } catch (error) {
      answer.cancel()
      throw error
    }
  }

  async function fetchBlob(did: AtprotoDid, cid: string): Promise<string> {
    const opening = reader.getBlob(did, cid)
    const reading = opening.then(({ body }) => readText(body, cid))
    try {
      return await withDeadline(reading, TIMEOUT_MS, () => new PlaceError('sourceUnavailable'))
    } catch (error) {
      void Promise.allSettled([opening.then((blob) => blob.cancel())])
      throw error
    }
  }

  return {
    file: (url, maxBytes) =>
      fetchOnce(`${maxBytes} ${url.origin}${url.pathname}${url.search}`, () =>
        fetchFile(url, maxBytes),
      ),
    blob: (did, cid) => fetchOnce(`${did} ${cid}`, () => fetchBlob(did, cid)),
  }
}

function decode(bytes: Uint8Array): string {
  try {
    return readSavedText(bytes)
  } catch (cause) {
    throw isCodedError(cause) ? new PlaceError('sourceNotText', { cause }) : cause
  }
}

function explain(cause: unknown): never {
  if (!isExpected(cause)) throw cause
  if (isMissingBlob(cause)) throw new PlaceError('sourceGone', { cause })
  if (hasCode(cause, 'HostNotAllowed')) throw new PlaceError('sourceNotAllowed', { cause })
  const isTooLarge = hasCode(cause, 'AnswerTooLarge')
  throw new PlaceError(isTooLarge ? 'sourceTooLarge' : 'sourceUnavailable', { cause })
}
