import { sql } from 'kysely'
import { ACTIVITY, COLLECTION } from '#lib/network/lexicons/collections.ts'
import { inTime, isEmbedded } from '#lib/platform/db/embedded.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import type { Sql } from '../query/fields.ts'
import { conditionSql, IS_PROJECT, unindexed } from '../query/filter.ts'
import { tryAtOnce } from '../query/scan.ts'
import {
  accountsNamed,
  handlesLike,
  hasWords,
  placesAndTagsNamed,
  shownRecords,
  type Searcher,
} from './names.ts'
import { allOf, type Search, type Term } from './query.ts'

/** Accounts or records through which a term finds others. */
interface Named {
  rows: Sql
  /** All of the rows, if they are few. Indexes can then find what they lead to. */
  keys?: string[]
}

export interface Match {
  condition: Sql
  /** Whether an index gives the rows that meet it. */
  isIndexed: boolean
}

interface Leads {
  authors: Named
  placesAndTags: Named
  claims?: Named
}

/** A longer search is a pasted text, and looks at the records' own words alone. */
const MAX_TERMS = 12
const MAX_KEYS = 300
/** Postgres keeps this many in a hash table. With more, it would read them again for each record. */
const MAX_ROWS = 30_000

/** Fills in the keys of each list that is short, with one statement. */
async function listKeys(db: Database, deadline: number, lists: Named[]): Promise<void> {
  if (lists.length === 0) return
  const arrays = lists.map(
    ({ rows }, at) => sql`
      select ${sql.lit(at)} as at, array(
        with found as materialized (${rows}) select key from found limit ${sql.lit(MAX_KEYS + 1)}
      ) as keys`,
  )
  const statement = sql<{ at: number; keys: string[] }>`${sql.join(arrays, sql` union all `)}`
  for (const { at, keys } of (await tryAtOnce(db, deadline, statement)) ?? []) {
    if (lists[at] && keys.length <= MAX_KEYS) lists[at].keys = keys
  }
}

/** The embedded database may read in slices, and could not make the whole list again for each one. */
const isAmong = (db: Database, value: Sql, { rows }: Named) =>
  isEmbedded(db)
    ? sql`exists (select from (${rows}) found where found.key = ${value} offset 0)`
    : sql`(${value} in (select key from (${rows}) found limit ${sql.lit(MAX_ROWS)})) is true`

function isBy(db: Database, row: string, authors: Named): Sql[] {
  const did = sql.ref(`${row}.did`)
  if (!authors.keys) return [isAmong(db, did, authors)]
  return authors.keys.length > 0 ? [sql`${did} = any(${authors.keys}::text[])`] : []
}

function refersTo(db: Database, row: string, targets: Named): Sql[] {
  const links = sql.ref(`${row}.links`)
  if (!targets.keys) {
    return [
      sql`exists (select from unnest(${links}) link where ${isAmong(db, sql`link`, targets)})`,
    ]
  }
  return targets.keys.length > 0
    ? [sql`${links} && ${inTime(db, sql`${targets.keys}::text[]`)}`]
    : []
}

const byNames = (db: Database, row: string, { authors, placesAndTags }: Leads) => [
  ...isBy(db, row, authors),
  ...refersTo(db, row, placesAndTags),
]

const areListed = ({ authors, placesAndTags }: Leads) => !!authors.keys && !!placesAndTags.keys

const either = (tests: Sql[]) => sql`(${sql.join(tests, sql` or `)})`

/** The ways, besides its own words, in which each term finds the record `r`. */
async function findLeads(
  searcher: Searcher,
  terms: Term[],
  hasProjects: boolean,
  deadline: number,
) {
  const { db } = searcher
  const found = terms.map((term): [Term, Leads] => [
    term,
    {
      authors: {
        rows: sql`${accountsNamed(searcher, term.query)} union all ${handlesLike(searcher, term)}`,
      },
      placesAndTags: { rows: placesAndTagsNamed(searcher, term.query) },
    },
  ])
  await listKeys(
    db,
    deadline,
    found.flatMap(([, { authors, placesAndTags }]) => [authors, placesAndTags]),
  )

  for (const [{ query }, leads] of hasProjects ? found : []) {
    const tests = [hasWords(db, sql`named.topics`, query), ...byNames(db, 'named', leads)]
    const collection = areListed(leads) ? unindexed(sql`named.collection`) : sql`named.collection`
    const isClaim = sql`${collection} = ${ACTIVITY} and named.record is not null`
    leads.claims = { rows: shownRecords(searcher, 'uri', sql`${isClaim} and ${either(tests)}`) }
  }
  await listKeys(
    db,
    deadline,
    found.flatMap(([, { claims }]) => claims ?? []),
  )

  return new Map(
    found.map(([term, leads]) => {
      const asProject = (leads.claims ? refersTo(db, 'r', leads.claims) : []).map(
        (holdsOne) =>
          sql`(r.collection = ${COLLECTION} and ${conditionSql(IS_PROJECT)} and ${holdsOne})`,
      )
      return [
        term,
        { tests: [...byNames(db, 'r', leads), ...asProject], isIndexed: areListed(leads) },
      ]
    }),
  )
}

/**
 * The condition that a search puts on `index_records r`. Each term may be met by the record's own
 * words, by the name of its author, a place or a tag, or for a project by one of its claims.
 */
export async function matchSql(
  searcher: Searcher,
  { alternatives }: Search,
  hasProjects: boolean,
  deadline: number,
): Promise<Match> {
  const terms = alternatives.flat()
  const named = terms.length > MAX_TERMS ? [] : terms
  const leads = await findLeads(searcher, named, hasProjects, deadline)
  const inOwnWords = (query: string) => hasWords(searcher.db, sql`r.search`, query)
  const isOwn = (term: Term) => !leads.get(term)?.tests.length

  // What only the word index can answer goes to it in one piece, so that it starts from the rarest word.
  const plain = alternatives.filter((all) => all.every(isOwn))
  const mixed = alternatives
    .filter((all) => !all.every(isOwn))
    .map((all) => {
      const own = all.filter(isOwn)
      const others = all
        .filter((term) => !isOwn(term))
        .map((term) => {
          const isMet = either([inOwnWords(term.query), ...(leads.get(term)?.tests ?? [])])
          return term.isExcluded ? sql`${isMet} is not true` : isMet
        })
      return sql`(${sql.join([...(own.length > 0 ? [inOwnWords(allOf(own))] : []), ...others], sql` and `)})`
    })
  const tests = [...(plain.length > 0 ? [inOwnWords(plain.map(allOf).join(' | '))] : []), ...mixed]
  const isIndexed = (term: Term) => !term.isExcluded && (leads.get(term)?.isIndexed ?? true)
  return {
    condition: tests.length > 0 ? either(tests) : sql`false`,
    isIndexed: alternatives.every((all) => all.some(isIndexed)),
  }
}
