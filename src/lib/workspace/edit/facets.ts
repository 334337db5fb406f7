import { listIn, objectIn } from '../values.ts'

const bytesIn = (text: string) => new TextEncoder().encode(text).length

/** The field that holds the facets of a text field, by the two conventions of the lexicons. */
export function facetsFieldOf(name: string, siblings: string[]): string | undefined {
  const candidates = [
    `${name.replace(/Plaintext$/, '')}Facets`,
    ...(name === 'value' || name === 'plaintext' ? ['facets'] : []),
  ]
  return candidates.find((candidate) => siblings.includes(candidate))
}

/** Moves facets along with an edit of their text. One whose own text was edited is dropped. */
export function shiftFacets(before: string, after: string, facets: unknown): unknown[] {
  const [old, now] = [[...before], [...after]]
  let head = 0
  while (head < old.length && old[head] === now[head]) head++
  let tail = 0
  while (
    tail < Math.min(old.length, now.length) - head &&
    old.at(-1 - tail) === now.at(-1 - tail)
  ) {
    tail++
  }

  const start = bytesIn(old.slice(0, head).join(''))
  const end = bytesIn(old.slice(0, old.length - tail).join(''))
  const growth = bytesIn(after) - bytesIn(before)
  return listIn(facets).flatMap((facet) => {
    const index = objectIn(objectIn(facet).index)
    const [byteStart, byteEnd] = [Number(index.byteStart), Number(index.byteEnd)]
    if (byteEnd <= start) return [facet]
    return byteStart >= end
      ? [
          {
            ...objectIn(facet),
            index: { ...index, byteStart: byteStart + growth, byteEnd: byteEnd + growth },
          },
        ]
      : []
  })
}

const LINK_OR_MENTION =
  /(?<=^|[\s(])(?:https?:\/\/[^\s<>]*[^\s<>.,;:!?)'"]|@[a-z\d][a-z\d.-]*\.[a-z]+)/gi
const MAX_DETECTED = 30

/** Adds a facet for each link and each @handle that has none. */
export async function detectFacets(
  text: string,
  facets: unknown,
  didOf: (handle: string) => Promise<string | undefined>,
): Promise<unknown[]> {
  const detected = [...text.matchAll(LINK_OR_MENTION)]
    .slice(0, MAX_DETECTED)
    .map(async ({ 0: word, index: at }) => {
      const byteStart = bytesIn(text.slice(0, at))
      const index = { byteStart, byteEnd: byteStart + bytesIn(word) }
      const did = word.startsWith('@') ? await didOf(word) : undefined
      const uri = word.startsWith('@') ? undefined : URL.parse(word)?.href
      if (!did && !uri) return []
      const feature = did
        ? { $type: 'app.bsky.richtext.facet#mention', did }
        : { $type: 'app.bsky.richtext.facet#link', uri }
      return { index, features: [feature] }
    })
  const added = (await Promise.all(detected)).flat()
  const rangeOf = (facet: unknown) => objectIn(objectIn(facet).index)
  const overlaps = (one: unknown, other: unknown) =>
    Number(rangeOf(one).byteStart) < Number(rangeOf(other).byteEnd) &&
    Number(rangeOf(other).byteStart) < Number(rangeOf(one).byteEnd)
  // A link that was typed on is longer than its old facet, and the text is what its author sees.
  const all = [
    ...listIn(facets).filter((facet) => !added.some((one) => overlaps(one, facet))),
    ...added,
  ]
  return all.sort((a, b) => Number(rangeOf(a).byteStart) - Number(rangeOf(b).byteStart))
}
