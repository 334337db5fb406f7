import { listIn, objectIn } from '../values.ts'
import type { RecordValue } from '#lib/records/validator.ts'

export interface Segment {
  text: string
  features: RecordValue[]
}

const MAX_FACETS = 500

/** Cuts text where its facets begin and end. They count UTF-8 bytes, and may overlap or be wrong. */
export function toSegments(text: string, facets: unknown): Segment[] {
  const bytes = new TextEncoder().encode(text)
  const isBoundary = (at: unknown): at is number =>
    typeof at === 'number' &&
    Number.isInteger(at) &&
    at >= 0 &&
    at <= bytes.length &&
    ((bytes[at] ?? 0) & 0xc0) !== 0x80

  const ranges = listIn(facets)
    .slice(0, MAX_FACETS)
    .flatMap((facet) => {
      const { index, features } = objectIn(facet)
      const { byteStart: start, byteEnd: end } = objectIn(index)
      return isBoundary(start) && isBoundary(end) && start < end
        ? { start, end, features: listIn(features).slice(0, 10).map(objectIn) }
        : []
    })
  const cuts = [
    ...new Set([0, bytes.length, ...ranges.flatMap(({ start, end }) => [start, end])]),
  ].sort((a, b) => a - b)
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  return cuts.slice(1).map((end, at) => {
    const start = cuts[at] ?? 0
    const features = ranges
      .filter((range) => range.start <= start && end <= range.end)
      .flatMap((range) => range.features)
    return { text: decoder.decode(bytes.subarray(start, end)), features }
  })
}
