import { sql } from 'kysely'
import { FOLLOW } from '#lib/network/lexicons/collections.ts'
import { OWN_FIELDS, type Sql } from '../query/fields.ts'
import { isHosted, isListed, naming, type Condition } from '../query/filter.ts'
import type { ListRequest } from './lists.ts'

type FollowList = Omit<ListRequest, 'size'>

const holds = (value: Sql): Condition => ({
  field: { kind: 'boolean', value: sql`(${value})`, cast: 'boolean' },
  operator: 'eq',
  value: true,
})

const SUBJECT = sql`(r.record ->> 'subject')`

/** Other apps may follow one account several times, and it counts once. */
const IS_FIRST = holds(sql`not exists (
  select from index_edges other
  where other.target = ${SUBJECT} and other.kind = 'follow' and other.author = r.did and other.source < r.uri
  offset 0
)`)

/** The follows by which an account follows others, less those of accounts that are hidden or unlisted. */
export function followsBy(did: string): FollowList {
  const isShown = holds(
    sql`${SUBJECT} like 'did:%' and ${isHosted(SUBJECT)} and ${isListed(SUBJECT)}`,
  )
  return { pageOwner: did, author: did, collections: [FOLLOW], conditions: [isShown, IS_FIRST] }
}

/** The follows by which others follow an account. */
export function followsOf(did: string): FollowList {
  const isOthers: Condition = { field: OWN_FIELDS.did, operator: 'neq', value: did }
  const conditions = [naming(did), holds(sql`${SUBJECT} = ${did}`), isOthers, IS_FIRST]
  return { pageOwner: did, collections: [FOLLOW], conditions }
}
