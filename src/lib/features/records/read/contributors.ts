import { isAtprotoDid, type AtprotoDid } from '@atproto/did'
import { listIn, objectIn, refIn, textIn, type Ref } from '#lib/core/encoding/values.ts'
import { ACTIVITY, COLLECTION } from '#lib/network/lexicons/collections.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import { sharesOf } from '../shares.ts'
import type { Followed, RecordLoader } from './loader.ts'

export interface Contributor {
  /** What tells one from another: a DID, some other identifier, or the URI of their record. */
  id: string
  did?: AtprotoDid
  name?: string
  role?: string
  /** Their own record, if they are named by one. */
  source?: Ref
  /** The record of what they did, if there is one. */
  details?: Ref
  share: number
}

export interface CollectionItem {
  ref: Ref
  share: number
  followed: Followed
  /** `cycle` is a collection that holds itself, here or further up. */
  inside?: CollectionItem[] | 'cycle' | 'tooDeep'
}

export const MAX_LISTED = 100
const MAX_DEPTH = 5
/** A few collections that each hold all the others would otherwise unfold without end. */
const MAX_ITEMS = 400

/** Up to `MAX_LISTED` of them, from `start`. */
export async function contributorsOf(
  loader: RecordLoader,
  { record }: FoundRecord,
  start = 0,
): Promise<Contributor[]> {
  const entries = listIn(record.contributors).map(objectIn)
  const shares = sharesOf(entries.map(({ contributionWeight }) => contributionWeight))
  const recordAt = async (value: unknown) => {
    const ref = refIn(value)
    const { found } = ref ? await loader.follow(ref) : {}
    return { ref, fields: found?.record ?? objectIn(value) }
  }
  const contributors = entries
    .slice(start, start + MAX_LISTED)
    .map(async ({ contributorIdentity, contributionDetails }, at) => {
      const [who, what] = await Promise.all([
        recordAt(contributorIdentity),
        recordAt(contributionDetails),
      ])
      const source = who.ref
      const id =
        textIn(who.fields.identity) ??
        textIn(who.fields.identifier) ??
        source?.uri ??
        textIn(contributorIdentity) ??
        ''
      return {
        id,
        did: isAtprotoDid(id) ? id : undefined,
        name: textIn(who.fields.displayName),
        role: textIn(what.fields.role),
        source,
        details: what.ref,
        share: shares[start + at] ?? 0,
      }
    })
  return Promise.all(contributors)
}

/** A collection's items from `start`, with their shares, and those of the collections among them. */
export function unfoldCollection(
  loader: RecordLoader,
  root: FoundRecord,
  start = 0,
): Promise<CollectionItem[]> {
  let budget = MAX_ITEMS

  function unfold({ record }: FoundRecord, above: string[], from = 0): Promise<CollectionItem[]> {
    const entries = listIn(record.items)
      .map(objectIn)
      .flatMap(({ itemIdentifier, itemWeight }) => {
        const ref = refIn(itemIdentifier)
        return ref ? { ref, itemWeight } : []
      })
    const shares = sharesOf(entries.map(({ itemWeight }) => itemWeight))
    const shown = entries.slice(from, from + MAX_LISTED)
    budget -= shown.length
    return Promise.all(
      shown.map(async ({ ref }, at): Promise<CollectionItem> => {
        const followed = await loader.follow(ref)
        const item = { ref, share: shares[from + at] ?? 0, followed }
        const { found } = followed
        if (found?.collection !== COLLECTION) return item
        if (above.includes(found.uri)) return { ...item, inside: 'cycle' }
        if (above.length === MAX_DEPTH || budget <= 0) return { ...item, inside: 'tooDeep' }
        return { ...item, inside: await unfold(found, [...above, found.uri]) }
      }),
    )
  }

  return unfold(root, [root.uri], start)
}

/** Everyone who contributed to an activity or a collection, heaviest first. The shares add up to 1. */
export async function weighContributors(
  loader: RecordLoader,
  subject: FoundRecord,
): Promise<Contributor[]> {
  const activitiesIn = (items: CollectionItem[], weight: number): [FoundRecord, number][] =>
    items.flatMap(({ followed: { found }, share, inside }) => {
      if (Array.isArray(inside)) return activitiesIn(inside, weight * share)
      return found?.collection === ACTIVITY ? [[found, weight * share]] : []
    })
  const activities: [FoundRecord, number][] =
    subject.collection === COLLECTION
      ? activitiesIn(await unfoldCollection(loader, subject), 1)
      : [[subject, 1]]

  const weighed = activities.map(async ([activity, weight]) =>
    (await contributorsOf(loader, activity)).map((one) => ({ ...one, share: one.share * weight })),
  )
  const all = (await Promise.all(weighed)).flat()
  const sum = (some: Contributor[]) => some.reduce((total, { share }) => total + share, 0)
  const total = sum(all)
  return [...Map.groupBy(all, ({ id }) => id).values()]
    .flatMap((same) => same.slice(0, 1).map((first) => ({ ...first, share: sum(same) / total })))
    .sort((a, b) => b.share - a.share)
}
