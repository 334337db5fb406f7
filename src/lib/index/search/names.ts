import { sql } from 'kysely'
import {
  BLUESKY_PROFILE,
  CERTIFIED_PROFILE,
  LOCATION,
  TAG_COLLECTIONS,
} from '#lib/network/lexicons/collections.ts'
import { inTime } from '#lib/platform/db/embedded.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import type { Sql } from '../query/fields.ts'
import { escapeLike, isActive, isNotTakenDown, unindexed } from '../query/filter.ts'
import { isInTime } from '../query/scan.ts'
import { tsquery, type Term } from './query.ts'

// Names are read where they are kept, so a rename, a deletion or a takedown counts at once.
// Each statement here selects one column, `key`.

/** Who is searching, and in what. */
export interface Searcher {
  db: Database
  labelers: string[]
  isSignedIn?: boolean
}

/** As `index_accounts_by_word` has them. The rest of a handle is often its host's name, which thousands share. */
const HANDLE_WORDS = sql`
  array_to_tsvector(array_remove(string_to_array(split_part(handle, '.', 1), '-'), ''))`
const ASKS_FOR_SIGN_IN = JSON.stringify({ labels: { values: [{ val: '!no-unauthenticated' }] } })

export const hasWords = (db: Database, vector: Sql, query: string) =>
  sql`${vector} @@ ${inTime(db, tsquery(query))}`

/** The `key` of each record `named` that meets the condition, and that a page may show. */
export const shownRecords = ({ db, labelers }: Searcher, key: 'uri' | 'did', condition: Sql) => sql`
  select named.${sql.ref(key)} as key from index_records named
  where ${isInTime(db, sql`named.uri`)} and ${condition} and ${isActive(sql`named.did`)}
    and ${isNotTakenDown(labelers, sql`named.uri`, sql`named.cid`)}
    and ${isNotTakenDown(labelers, sql`named.did`)}`

const ownUri = (collection: string) => sql`'at://' || named.did || ${`/${collection}/self`}`

/** The accounts whose name matches. A Bluesky profile counts where it is shown: in place of a Certified one. */
export function accountsNamed(searcher: Searcher, query: string): Sql {
  const { db, labelers, isSignedIn } = searcher
  const isNamed = hasWords(db, sql`named.name`, query)
  return sql`
    ${shownRecords(searcher, 'did', sql`${isNamed} and named.uri = ${ownUri(CERTIFIED_PROFILE)}`)}
    union all select named.did from index_bluesky_profiles named
    where ${isInTime(db, sql`named.did`)} and ${isNamed}
      and ${isSignedIn ? sql`true` : sql`not named.record @> ${ASKS_FOR_SIGN_IN}::text::jsonb`}
      and not exists (
        select from index_records where uri = ${ownUri(CERTIFIED_PROFILE)} and record is not null offset 0
      )
      and ${isNotTakenDown(labelers, ownUri(BLUESKY_PROFILE), sql`named.cid`)}
      and ${isNotTakenDown(labelers, sql`named.did`)}`
}

/** The accounts whose handle is the term, starts with it, or has it as a word of its first part. */
export function handlesLike({ db, labelers }: Searcher, { text, query, isPrefix }: Term): Sql {
  const start = text.replace(/^@/, '')
  return sql`
    select named.did as key from index_accounts named
    where ${isInTime(db, sql`named.did`)} and ${isNotTakenDown(labelers, sql`named.did`)}
      and (handle = ${start} or handle like ${escapeLike(start) + (isPrefix ? '%' : '.%')}
        or ${hasWords(db, HANDLE_WORDS, query)})`
}

export function placesAndTagsNamed(searcher: Searcher, query: string): Sql {
  const isOfKind = sql`${unindexed(sql`named.collection`)} = any(${[LOCATION, ...TAG_COLLECTIONS]}::text[])`
  const isNamed = hasWords(searcher.db, sql`named.name`, query)
  return shownRecords(searcher, 'uri', sql`${isNamed} and ${isOfKind}`)
}
