import { decodeBytes, encodeBytes, ENCODINGS } from '#lib/keys/encodings.ts'
import { KeyError } from '#lib/keys/errors.ts'
import { isPrivateKey } from '#lib/keys/key.ts'
import { parseMultikey, toMultikey } from '#lib/keys/multikey.ts'
import { keyFromRawBytes } from '#lib/keys/raw-key.ts'
import { readSavedText } from '#lib/keys/saved-text.ts'
import type { KeyOptions } from './key-options.ts'

export const FORMATS = [...ENCODINGS, 'multikey'] as const
export type Format = (typeof FORMATS)[number]

/** A multikey gives the key's own bytes, without the multicodec prefix. */
export function fromFormat(saved: Uint8Array, format: Format): Uint8Array {
  const text = readSavedText(saved)
  if (format !== 'multikey') return decodeBytes(text, format)
  const key = parseMultikey(text.replace(/^did:key:/, ''))
  return isPrivateKey(key) ? key.secret : key.bytes
}

export function toFormat(bytes: Uint8Array, format: Format, { keyType, half }: KeyOptions): string {
  if (format !== 'multikey') return encodeBytes(bytes, format)
  if (!keyType) throw new KeyError('keyTypeNeeded', 'A multikey says which type of key it holds.')
  return toMultikey(keyFromRawBytes(bytes, { type: keyType, half }))
}
