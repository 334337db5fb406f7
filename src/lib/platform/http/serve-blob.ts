import { hash } from 'node:crypto'
import type { StreamedAnswer } from '../outbound/client.ts'
import { namesEtag } from './etag.ts'

/** Types that a browser only ever draws or plays. SVG, HTML and PDF can run code, so are absent. */
const INLINE_TYPES = /^(image\/(jpeg|png|webp|gif|avif)|video\/(mp4|webm))$/

/** Whether anyone may have an answer, or only whoever asked. No shared cache keeps a private one. */
export type Audience = 'public' | 'private'

export interface OpenedBlob {
  blob: StreamedAnswer
  audience: Audience
}

/**
 * A stranger's bytes must never act as a page of this origin. A cache must ask before each use, or
 * it would go on serving what has been taken down.
 * @see https://atproto.com/specs/blob#security-considerations
 */
function headersFor(
  type: string | null,
  audience: Audience,
  etag?: string,
): Record<string, string> {
  const declared = type?.split(';')[0]?.trim().toLowerCase() ?? ''
  const isInline = INLINE_TYPES.test(declared)
  return {
    'content-type': isInline ? declared : 'application/octet-stream',
    'content-disposition': isInline ? 'inline' : 'attachment',
    'content-security-policy': "default-src 'none'; sandbox",
    'x-content-type-options': 'nosniff',
    'cache-control': `${audience}, no-cache`,
    ...(etag && { etag }),
  }
}

const isUnchanged = (request: Request, etag: string) =>
  namesEtag(request.headers.get('if-none-match'), etag)

/** Passes a host's bytes on as they come. With `named`, a caller who has that CID's bytes is spared them. */
export function serveBlob(
  { blob, audience }: OpenedBlob,
  named?: { cid: string; request: Request },
): Response {
  const etag = named && `W/"${encodeURIComponent(named.cid)}"`
  const headers = headersFor(blob.headers.get('content-type'), audience, etag)
  if (named && etag && isUnchanged(named.request, etag)) {
    blob.cancel()
    return new Response(null, { status: 304, headers })
  }
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await blob.body.next()
      if (done) controller.close()
      else controller.enqueue(value)
    },
    cancel: blob.cancel,
  })
  return new Response(body, { headers })
}

export function serveBytes(
  { type, content, audience }: { type: string; content: Uint8Array; audience: Audience },
  request: Request,
): Response {
  const etag = `"${hash('sha256', content, 'base64url')}"`
  const headers = headersFor(type, audience, etag)
  return isUnchanged(request, etag)
    ? new Response(null, { status: 304, headers })
    : new Response(new Uint8Array(content), { headers })
}
