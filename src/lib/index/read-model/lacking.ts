import type { AtprotoDid } from '@atproto/did'
import { sql } from 'kysely'
import { BADGE_RESPONSE } from '#lib/network/lexicons/collections.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { RULES } from '../backing/statuses.ts'
import { isAccountDid } from '../events.ts'
import type { Sql } from '../query/fields.ts'
import { storable } from '../text.ts'

const MAX_ACCOUNTS = 20
const MAX_EDGES = 200
const KINDS = [...RULES.flatMap(({ kinds }) => kinds), 'item']

/** A few of the DIDs in `named` that the index has not read, and has not tried to. */
export async function findLacking(db: Database, named: Sql): Promise<AtprotoDid[]> {
  const { rows } = await sql<{ did: string }>`
    select distinct did from (${named}) named (did) where did like 'did:%' and not exists (
      select from index_accounts account where account.did = named.did collate "C"
        and (collections is not null or failed_at is not null or streams <> '{}' or status <> 'active')
      offset 0
    ) limit ${MAX_ACCOUNTS}`.execute(db)
  return rows.map(({ did }) => did).filter(isAccountDid)
}

/** The accounts whose repos hold the answers to some edges, or the badges that they rest on. */
const partiesToEdges = (which: Sql) => sql`
  select unnest(parties || array[owner, split_part(via, '/', 3), (
    select left(record ->> 'identifier', 300) from index_records where uri = edge.via and edge.kind = 'contribution'
  )])
  from (select * from index_edges where ${which} and kind = any(${KINDS}::text[]) limit ${MAX_EDGES}) edge`

/** Those on whom the statuses of these records depend. */
export const partiesIn = (uris: readonly string[]) =>
  partiesToEdges(sql`source = any(${uris.map(storable)}::text[])`)

/** Those on whom a subject's backing depends. For an account, they include the issuers of the awards that it has answered. */
export function partiesTo(subject: string): Sql {
  const responses = `at://${storable(subject)}/${BADGE_RESPONSE}`
  return sql`
    ${partiesToEdges(sql`target = ${storable(subject)}`)}
    union all (
      select split_part(target, '/', 3) from index_edges
      where source > ${`${responses}/`} and source < ${`${responses}0`} order by source desc limit ${MAX_EDGES}
    )`
}
