import { sql } from 'kysely'
import { CERTIFIED_PROFILE, ORGANIZATION } from '#lib/network/lexicons/collections.ts'
import { inTurn } from '#lib/platform/db/turns.ts'
import {
  accountsNamed,
  handlesLike,
  hasWords,
  shownRecords,
  type Searcher,
} from '../search/names.ts'
import { readSearch, wholeOf, type Search } from '../search/query.ts'
import { storable } from '../text.ts'
import { OWN_FIELDS, type Sql } from './fields.ts'
import { escapeLike, isListed, isNotTakenDown } from './filter.ts'
import type { IndexDependencies } from './labels.ts'
import { deadlineOf, isInTime, scan, searching } from './scan.ts'

export interface AccountSearch {
  kind?: 'people' | 'groups'
  /** The start of a handle, or words of a name or a profile. */
  text?: string
  /** Leaves out those that only their description would find. */
  isNameOnly?: boolean
  isSignedIn?: boolean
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

/** Selects the DID of each account that the text finds, as `key`. */
function accountsFound(
  searcher: Searcher,
  search: Search,
  { text = '', isNameOnly }: AccountSearch,
) {
  const { db } = searcher
  const start = storable(text).replace(/^@/, '').toLowerCase()
  const query = wholeOf(search)
  const [only, another] = search.alternatives.flat()
  const isDescribed = sql`
    named.collection in (${CERTIFIED_PROFILE}, ${ORGANIZATION}) and ${hasWords(db, sql`named.search`, query)}`
  return sql.join(
    [
      sql`select did as key from index_accounts where handle like ${`${escapeLike(start)}%`} or did = ${start}`,
      accountsNamed(searcher, query),
      ...(only && !another && !only.isExcluded ? [handlesLike(searcher, only)] : []),
      ...(isNameOnly ? [] : [shownRecords(searcher, 'did', isDescribed)]),
    ],
    sql` union all `,
  )
}

/** The accounts with a record in the index, less the hidden and the unlisted. Signing in lists nobody. */
export function findAccountsNamed(
  { db, config }: IndexDependencies,
  wanted: AccountSearch,
): Promise<ListedAccount[]> {
  const { text, isSignedIn } = wanted
  const { labelers } = config.index
  const deadline = deadlineOf(db)
  if (!text) return listAccounts({ db, labelers }, wanted, deadline)
  return searching(db, deadline, async (db) => {
    const searcher = { db, labelers, isSignedIn }
    const search = await inTurn(db, deadline, () => readSearch(db, text))
    return listAccounts(searcher, wanted, deadline, accountsFound(searcher, search, wanted))
  })
}

function listAccounts(
  { db, labelers }: Searcher,
  { kind, text, size, after }: AccountSearch,
  deadline: number,
  found?: Sql,
): Promise<ListedAccount[]> {
  const name = sql`coalesce(account.handle, '~' || account.did)`
  const isGroup = sql`(organization.record is not null or exists (select from groups where did = account.did))`
  const matches = sql`account.did = any(array(${found}))`
  // A slice looks at its own accounts' records, and not at everyone's again.
  const matchesInSlice = sql`exists (select from (${found}) found where key = account.did offset 0)`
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
      and ${found ? (isSlice ? matchesInSlice : matches) : sql`true`}
    order by ${name} limit ${size}`
  return scan(db, deadline, {
    table: { name: sql`index_accounts`, where: sql`true`, order: [OWN_FIELDS.did] },
    search: text,
    statement,
    merge: (rows) => rows.sort((a, b) => (a.name < b.name ? -1 : 1)).slice(0, size),
  })
}
