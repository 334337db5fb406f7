import { hash } from 'node:crypto'
import { CID } from 'multiformats/cid'
import { code as RAW } from 'multiformats/codecs/raw'
import { create as createDigest } from 'multiformats/hashes/digest'
import { sha256 } from 'multiformats/hashes/sha2'

/**
 * Whether these are the bytes that a record names. A host can send any others.
 * @see https://atproto.com/specs/blob#blob-metadata
 */
export function isBlobOf(cid: string, bytes: Uint8Array): boolean {
  const digest = createDigest(sha256.code, hash('sha256', bytes, 'buffer'))
  return CID.createV1(RAW, digest).toString() === cid
}
