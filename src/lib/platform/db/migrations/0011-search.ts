import { sql, type Kysely } from 'kysely'

/** Few rows are written to these, and every search reads them, so they keep no list of pending entries. */
const DIRECT = 'with (fastupdate = off)'

const STATEMENTS = [
  `alter table index_records add column name tsvector, add column topics tsvector`,
  `create index index_records_by_name on index_records using gin (name) ${DIRECT} where name is not null`,
  `create index index_records_by_topic on index_records using gin (topics) ${DIRECT} where topics is not null`,

  `alter table index_bluesky_profiles add column name tsvector`,
  `create index index_bluesky_profiles_by_name on index_bluesky_profiles using gin (name) ${DIRECT}`,
  `create index index_accounts_by_word on index_accounts using gin (
    array_to_tsvector(array_remove(string_to_array(split_part(handle, '.', 1), '-'), ''))
  ) ${DIRECT}`,

  // Each lookup reads the whole list of pending entries, which may otherwise grow to 4 MB.
  `alter index index_records_by_word set (gin_pending_list_limit = 512)`,
  `alter index index_records_by_link set (gin_pending_list_limit = 64)`,

  // With its words, a claim often passes the usual 2 KB, and each search would have to decompress it.
  `alter table index_records set (toast_tuple_target = 4080)`,

  // A background job fills the new columns, so that no start waits for it.
  `create table index_derivation (version integer not null, done_until text collate "C")`,
  `insert into index_derivation select 0, case when exists (select from index_records) then '' end`,
]

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of STATEMENTS) await sql.raw(statement).execute(db)
}
