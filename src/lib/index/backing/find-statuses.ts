import { sql } from 'kysely'
import { ACTIVITY, BADGE_AWARD, EVALUATION, RECEIPT } from '#lib/network/lexicons/collections.ts'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import type { IndexDependencies } from '../query/labels.ts'
import { storable } from '../text.ts'
import type { EdgeKind } from './edge.ts'
import type { BackingItem, Word } from './item.ts'
import { wordsOnPayment } from './receipts.ts'
import { runStatusQuery } from './run.ts'
import { ITEM_JSON, RULES } from './statuses.ts'
import { wordOf } from './terms.ts'

const KIND_OF = new Map<string, EdgeKind>([
  [EVALUATION, 'review'],
  [BADGE_AWARD, 'award'],
  [RECEIPT, 'payment'],
  [ACTIVITY, 'contribution'],
])
const collectionOf = (uri: string) => currentUri(uri).split('/')[3] ?? ''

/** Whether a record of this collection has one status of its own, wherever it is shown. */
export const hasStatus = (collection: string) => KIND_OF.has(collection) && collection !== ACTIVITY

/** The items that each record makes: one for a review, an award or a receipt, and one for each contributor of a claim. */
export async function findStatuses(
  { db, config }: IndexDependencies,
  uris: readonly string[],
): Promise<BackingItem[][]> {
  const wanted = new Set(uris.flatMap((uri) => KIND_OF.get(collectionOf(uri)) ?? []))
  const judged = RULES.filter(({ kinds }) => kinds.some((kind) => wanted.has(kind))).map(
    ({ kinds, judge }) =>
      judge(
        config.index.labelers,
        sql`
          select * from index_edges where source = any(${uris.map(storable)}::text[])
            and kind = any(${kinds}::text[]) and (place = 0 or kind = 'contribution')`,
      ),
  )
  const query = sql<{ item: BackingItem }>`
    select ${ITEM_JSON} as item from (${sql.join(judged, sql` union all `)}) item order by place`
  const rows = judged.length > 0 ? await runStatusQuery(db, query) : []
  const byUri = Map.groupBy(
    rows.map(({ item }) => item),
    ({ uri }) => uri,
  )
  return uris.map((uri) => byUri.get(uri) ?? [])
}

export interface Question {
  /** The account that the record names. */
  did: string
  uri: string
  /** The one record of theirs that is asked about. */
  part?: string
}

/** What each account has said to a record, by the rules that its status follows. */
export async function findWords(
  { db, config }: IndexDependencies,
  questions: readonly Question[],
): Promise<(Word | undefined)[]> {
  const { labelers } = config.index
  const given = questions.map(({ did, uri, part }, place) => ({
    place,
    did: storable(did),
    uri: storable(currentUri(uri)),
    part: part && storable(currentUri(part)),
  }))
  const onPayment = questions.some(({ uri }) => collectionOf(uri) === RECEIPT)
    ? sql`(
        select word from index_edges e, lateral (${wordsOnPayment(labelers, sql`array[asked.did]`)}) said
        where e.source = asked.uri and e.place = 0 and e.kind = 'payment'
      )`
    : sql`null`
  const query = sql<{ word: Word | null }>`
    select coalesce(${onPayment}, ${wordOf(labelers, sql`asked.did`, sql`asked.uri`, sql`asked.part`)}) as word
    from jsonb_to_recordset(${JSON.stringify(given)}::text::jsonb) asked (place int, did text, uri text, part text)
    order by asked.place`
  return (await runStatusQuery(db, query)).map(({ word }) => word ?? undefined)
}
