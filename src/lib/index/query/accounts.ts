import { sql } from 'kysely'
import { CERTIFIED_PROFILE, ORGANIZATION } from '#lib/network/lexicons/collections.ts'
import { inTime } from '#lib/platform/db/embedded.ts'
import { storable } from '../text.ts'
import { OWN_FIELDS, type Sql } from './fields.ts'
import { escapeLike, isListed, isNotTakenDown, toQuery } from './filter.ts'
import type { IndexDependencies } from './labels.ts'
import { deadlineOf, isInTime, scan } from './scan.ts'

export interface AccountSearch {
  kind?: 'people' | 'groups'
  /** The start of a handle, or words of a profile. */
  text?: string
  size: number
  after?: string
}

export interface ListedAccount {
  did: string
  handle: string | null
  description: string | null
  /** Its place in the order, which is by handle. */
  name: string
}

const ownRecord = (collection: string) => sql`'at://' || account.did || ${`/${collection}/self`}`

/** The accounts with a record in the index, less the hidden and the unlisted. Signing in lists nobody. */
export async function findAccountsNamed(
  { db, config }: IndexDependencies,
  { kind, text, size, after }: AccountSearch,
): Promise<ListedAccount[]> {
  const { labelers } = config.index
  const name = sql`coalesce(account.handle, '~' || account.did)`
  const isGroup = sql`(organization.record is not null or exists (select from groups where did = account.did))`
  const start = storable(text ?? '')
    .replace(/^@/, '')
    .toLowerCase()
  const isNamed = sql`(handle like ${`${escapeLike(start)}%`} or did = ${start})`
  const hasWords = sql`${isInTime(db, sql`uri`)} and search @@ ${inTime(db, toQuery(text ?? ''))}
    and collection in (${CERTIFIED_PROFILE}, ${ORGANIZATION})`
  const matches = sql`account.did in (
    select did from index_accounts where ${isNamed} union select did from index_records where ${hasWords}
  )`
  // A slice looks at its own accounts' records, and not at everyone's again.
  const matchesInSlice = sql`exists (
    select from (select account.handle, account.did) own where ${isNamed}
    union all select from (
      select * from index_records
      where did = account.did and collection in (${CERTIFIED_PROFILE}, ${ORGANIZATION}) offset 0
    ) own where ${hasWords}
  )`
  const statement = (accounts: Sql, isSlice?: boolean) => sql<ListedAccount>`
    select account.did, account.handle, ${name} as name,
      case when jsonb_typeof(profile.record -> 'description') = 'string'
        then left(profile.record ->> 'description', 300) end as description
    from ${accounts} account
      left join index_records profile on profile.uri = ${ownRecord(CERTIFIED_PROFILE)}
      left join index_records organization on organization.uri = ${ownRecord(ORGANIZATION)}
    where ${isInTime(db, sql`account.did`)} and account.status = 'active' and not account.is_guest
      and ${name} > ${storable(after ?? '')}
      and ${isNotTakenDown(labelers, sql`account.did`)}
      and ${isNotTakenDown(labelers, sql`profile.uri`, sql`profile.cid`)}
      and (${isGroup} or exists (select from index_records where did = account.did and record is not null))
      and ${isListed(sql`account.did`)}
      and ${kind ? sql`${isGroup} = ${kind === 'groups'}` : sql`true`}
      and ${text ? (isSlice ? matchesInSlice : matches) : sql`true`}
    order by ${name} limit ${size}`
  return scan(db, deadlineOf(db), {
    table: { name: sql`index_accounts`, where: sql`true`, order: [OWN_FIELDS.did] },
    search: text,
    statement,
    merge: (rows) => rows.sort((a, b) => (a.name < b.name ? -1 : 1)).slice(0, size),
  })
}
