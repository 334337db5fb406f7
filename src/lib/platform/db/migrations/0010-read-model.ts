import { sql, type Kysely } from 'kysely'

const STATEMENTS = [
  `alter table index_accounts
    add column pds text,
    add column claim jsonb,
    add column collections text[],
    add column streams text[] not null default '{}',
    add column read_at timestamptz,
    add column failed_at timestamptz,
    add column viewed_at timestamptz,
    add column is_guest boolean not null default false,
    add column is_partial boolean not null default false,
    add column bytes bigint not null default 0`,
  `drop index index_accounts_hidden`,
  `create index index_accounts_hidden on index_accounts (did) where status <> 'active' or is_guest`,
  `create index index_accounts_guests on index_accounts (viewed_at) where is_guest`,

  `alter table index_records add column proof text, add column verified_at timestamptz`,

  `create table index_bluesky_profiles (
    did text collate "C" primary key references index_accounts on delete cascade,
    rev text collate "C" not null,
    cid text,
    record jsonb
  )`,

  `create table index_edges (
    source text collate "C" not null,
    place smallint not null,
    kind text collate "C" not null,
    target text collate "C" not null,
    author text collate "C" not null,
    item text collate "C" not null,
    cid text not null,
    sort_at timestamptz not null,
    subject text collate "C",
    version text,
    owner text collate "C",
    parties text[] collate "C",
    via text collate "C",
    pins jsonb,
    is_yes boolean,
    amount numeric,
    currency text,
    terms text,
    primary key (source, place)
  )`,
  `create index index_edges_by_target on index_edges (target, kind, author)`,

  // Pages need more of each account than was kept before: its host, its collections and its Bluesky profile.
  `insert into index_backfills (did)
    select did from index_accounts where status in ('active', 'inactive')
    on conflict (did) do update set requests = index_backfills.requests + 1`,
]

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of STATEMENTS) await sql.raw(statement).execute(db)
}
