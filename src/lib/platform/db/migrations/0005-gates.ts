import { sql, type Kysely } from 'kysely'

const STATEMENTS = [
  `create table gated_files (
    id text primary key,
    position integer generated always as identity,
    owner_did text not null,
    uploader_did text not null,
    cid text,
    size integer not null,
    name text not null,
    description text not null,
    content_type text not null,
    rule text not null,
    catalog_id text,
    downloads integer not null default 0,
    created_at timestamptz not null default now(),
    held_until timestamptz,
    check (cid is not null or held_until is not null)
  )`,
  `create index gated_files_by_owner on gated_files (owner_did, position)`,
  `create index gated_files_by_cid on gated_files (cid)`,
  `create index gated_files_held on gated_files (held_until) where held_until is not null`,
]

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of STATEMENTS) await sql.raw(statement).execute(db)
}
