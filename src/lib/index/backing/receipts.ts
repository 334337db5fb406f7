import { sql } from 'kysely'
import type { Sql } from '../query/fields.ts'
import { isEdgeShown, latestAnswer } from './terms.ts'

const MAX_RECEIPTS = 20
const MAX_OF_THIRD_PARTIES = 5

/** The receipt that the one named `child` matches, if the two agree in amount, currency, sides and purpose. */
const matchedBy = (labelers: string[], child: string) => sql`
  index_edges matched
  where matched.source = ${sql.ref(`${child}.via`)} and matched.place = 0 and matched.terms = e.terms
    and ${isEdgeShown(labelers, 'matched')}`

/** Whether the payment `e` is listed under another of its receipts. Of two that name each other, the first stands. */
export const isSecondReceipt = (labelers: string[], isListed: (did: Sql) => Sql) => sql`exists (
  select from ${matchedBy(labelers, 'e')} and ${isListed(sql`matched.author`)}
    and (matched.via is distinct from e.source or matched.source < e.source)
  offset 0
)`

/** The receipts that name `receipt` as their match, by such authors. */
const matching = (labelers: string[], isBy: Sql, most: number) => sql`
  select matching.source, matching.author, matching.via, matching.sort_at from (
    select * from index_edges matching
    where matching.target = receipt.source and matching.kind = 'match' and ${isBy} limit ${sql.lit(most)}
  ) matching where matching.terms = e.terms and ${isEdgeShown(labelers, 'matching')}`

/**
 * All the receipts of the payment `e`, whichever of them it is. The sides' own are looked for
 * apart, so that a stranger's cannot crowd them out.
 */
const receiptsOf = (labelers: string[]) => sql`
  with recursive receipt as (
    select e.source, e.author, e.via, e.sort_at
    union
    select joined.* from receipt, lateral (
      select matched.source, matched.author, matched.via, matched.sort_at from ${matchedBy(labelers, 'receipt')}
      union all ${matching(labelers, sql`matching.author = any(e.parties)`, MAX_RECEIPTS)}
      union all ${matching(labelers, sql`true`, MAX_OF_THIRD_PARTIES)}
      offset 0
    ) joined
  )
  select * from receipt limit ${sql.lit(MAX_RECEIPTS)}`

/**
 * What each of `dids` last said of the payment `e`, as rows of `did` and `word`. To write one of its
 * receipts is to say yes.
 */
export const wordsOnPayment = (labelers: string[], dids: Sql) => sql`
  select distinct on (side.did) side.did, said.word
  from (${receiptsOf(labelers)}) receipt, unnest(${dids}) side (did), lateral (
    select receipt.sort_at as at, 'yes' as word where receipt.author = side.did
    union all (${latestAnswer(labelers, sql`side.did`, sql`receipt.source`)})
  ) said
  order by side.did, said.word = 'earlier', said.at desc, said.word`
