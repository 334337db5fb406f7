import { sql } from 'kysely'
import type { Database } from '#lib/platform/db/schema.ts'
import { vectorOf } from '../search/document.ts'
import type { IndexRow } from '../to-row.ts'

export const COLUMNS = sql`
  uri, did, collection, rev, cid, record, original, bytes, is_valid, sort_at, search, name, topics,
  links, signed_by, signature_verdict, wallet_verdict, proof, verify_at, first_change`

/** The values of `COLUMNS` for each of `rows`, from one parameter. */
export function valuesOf(rows: IndexRow[]) {
  return sql`
    select uri, did, collection, rev, cid, record, original, bytes, is_valid, sort_at,
      ${vectorOf('words')}, ${vectorOf('name')}, ${vectorOf('topics')},
      links, signed_by, signature_verdict, wallet_verdict, proof,
      case when 'unchecked' in (signature_verdict, wallet_verdict) then now() end,
      case when record is not null then nextval('index_changes') end
    from jsonb_to_recordset(${JSON.stringify(rows)}::text::jsonb) as given (
      uri text, did text, collection text, rev text, cid text, record jsonb, original text,
      bytes integer, is_valid boolean, sort_at timestamptz, words text[], name text[], topics text[],
      links text[],
      signed_by text[], signature_verdict text, wallet_verdict text, proof text
    )`
}

const REPLACED = [
  'collection',
  'rev',
  'cid',
  'record',
  'original',
  'bytes',
  'is_valid',
  'search',
  'name',
  'topics',
  'links',
  'signed_by',
]
/** A version that is only seen again is no news to subscribers, and keeps its verdicts. */
const KEPT_FOR_SAME_VERSION = [
  'signature_verdict',
  'wallet_verdict',
  'checks',
  'proof',
  'verify_at',
  'verified_at',
  'failed_checks',
  'sort_at',
  'indexed_at',
  'last_change',
]

const ASSIGNMENTS = sql.raw(
  [
    ...REPLACED.map((name) => `${name} = excluded.${name}`),
    ...KEPT_FOR_SAME_VERSION.map(
      (name) =>
        `${name} = case when held.cid is not distinct from excluded.cid then held.${name} else excluded.${name} end`,
    ),
    'first_change = case when held.record is null then coalesce(excluded.first_change, held.first_change) else held.first_change end',
  ].join(', '),
)

/**
 * Stores the rows that are newer than what is held, and gives those. A listing may show a later
 * state than the revision that it is stamped with, so it also wins a tie.
 */
export async function upsertRows(
  tx: Database,
  rows: IndexRow[],
  { winsTies = false } = {},
): Promise<IndexRow[]> {
  const newest = new Map<string, IndexRow>()
  for (const row of rows) {
    if (row.rev >= (newest.get(row.uri)?.rev ?? '')) newest.set(row.uri, row)
  }
  if (newest.size === 0) return []
  const stored = await sql<{ uri: string }>`
    insert into index_records as held (${COLUMNS}) ${valuesOf([...newest.values()])}
    on conflict (uri) do update set ${ASSIGNMENTS}
    where excluded.rev ${sql.raw(winsTies ? '>=' : '>')} held.rev
    returning uri`.execute(tx)
  return stored.rows.flatMap(({ uri }) => newest.get(uri) ?? [])
}

/** Has the signatures that rest on these DIDs or proof records checked again. */
export async function queueSignatureChecks(tx: Database, signers: string[]): Promise<void> {
  if (signers.length === 0) return
  await sql`
    update index_records set verify_at = now()
    where signed_by is not null and signed_by && ${signers}::text[]`.execute(tx)
}

/** Longer than any relay can replay, so no event from before the deletion can still come. */
export async function forgetOldDeletions(db: Database): Promise<void> {
  await sql`
    delete from index_records where uri in (
      select uri from index_records where record is null and indexed_at < now() - interval '30 days'
      limit 10000 for update skip locked
    )`.execute(db)
}
