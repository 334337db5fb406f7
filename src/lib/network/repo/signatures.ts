import { withoutStaleSignatures } from '#lib/core/attestation/entries.ts'
import { unlessRefused } from '#lib/core/encoding/coded-error.ts'
import { recordCid } from '#lib/core/encoding/dag-cbor.ts'
import type { RecordValue } from '../lexicons/validator.ts'

export function signaturesOf(record: RecordValue): unknown[] {
  return Array.isArray(record.signatures) ? record.signatures : []
}

export function withSignatures(record: RecordValue, signatures: unknown[]): RecordValue {
  const content = Object.fromEntries(
    Object.entries(record).filter(([name]) => name !== 'signatures'),
  )
  return signatures.length > 0 ? { ...content, signatures } : content
}

/** An edit less the signatures that it broke. Data that cannot be hashed is left for the validator. */
export function withoutStale(before: RecordValue, edited: RecordValue): RecordValue {
  if (signaturesOf(edited).length === 0) return edited
  return (
    unlessRefused(() => withoutStaleSignatures(before, edited).record) ?? withSignatures(edited, [])
  )
}

const versions = new WeakMap<RecordValue, string[]>()

/** The CIDs that the record had before each of its signatures, which change a CID but no content. */
export function cidsBeforeSignatures(record: RecordValue): string[] {
  const signatures = signaturesOf(record).slice(0, 10)
  // One page may ask about one large record hundreds of times.
  const earlier =
    versions.get(record) ??
    signatures.flatMap(
      (_entry, count) =>
        unlessRefused(() => recordCid(withSignatures(record, signatures.slice(0, count)))) ?? [],
    )
  versions.set(record, earlier)
  return earlier
}
