import type { AtprotoDid } from '@atproto/did'
import { outageCode, SignetError } from '#lib/platform/errors.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import type { OutboundClient, StreamedAnswer } from '#lib/platform/outbound/client.ts'
import type { PictureField } from './fields.ts'
import { loadProfile, type ProfileParts } from './load-profile.ts'
import { findPicture } from './view.ts'

const BOUNDS = { maxBytes: LIMITS.blobBytes, timeoutMs: 10_000 }

/** A profile's current picture, whether the record holds it as a blob or names it by URL. */
export async function fetchPicture(
  parts: ProfileParts & { outbound: OutboundClient },
  did: AtprotoDid,
  field: PictureField,
): Promise<StreamedAnswer> {
  const picture = findPicture(await loadProfile(parts, did), field)
  if (!picture) throw new SignetError('NotFound')
  if ('cid' in picture) return parts.reader.getBlob(did, picture.cid)

  const answer = await parts.outbound.stream(picture.url, { redirect: 'follow' }, BOUNDS)
  if (answer.status === 200 && answer.headers.get('content-type')?.startsWith('image/')) {
    return answer
  }
  answer.cancel()
  const { status, host } = answer
  throw new SignetError(outageCode(status) ?? 'NotFound', { host })
}
