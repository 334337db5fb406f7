import { objectIn, textIn } from '#lib/core/encoding/values.ts'
import { sizedPicturePath, type PictureSize } from '#lib/features/profile/picture-paths.ts'
import { blobIn, isPicture } from '#lib/features/records/blobs.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { withQuery } from '#lib/platform/http/query.ts'

export const newRecordPath = (type: string, about?: string) =>
  withQuery('/records/new', { type, about })

export function storedPicturePath(
  did: string,
  value: unknown,
  size: PictureSize = 'wide',
): string | undefined {
  const blob = blobIn(value) ?? blobIn(objectIn(value).image)
  return blob && isPicture(blob) ? sizedPicturePath({ did, cid: blob.cid }, size) : undefined
}

export function picturePath(
  { did, uri, record }: FoundRecord,
  field: 'image' | 'avatar' | 'banner',
  size: PictureSize = 'wide',
): string | undefined {
  const isLinked = textIn(objectIn(record[field]).uri)?.startsWith('http')
  return isLinked
    ? sizedPicturePath({ uri, field }, size)
    : storedPicturePath(did, record[field], size)
}
