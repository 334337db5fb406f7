import { sql, type Kysely } from 'kysely'

const LIVE = 'where record is not null'

const STATEMENTS = [
  `create sequence index_changes`,
  // "C" makes every Postgres break ties in the same order, and is the fastest to compare.
  `create table index_records (
    uri text collate "C" primary key,
    did text collate "C" not null,
    collection text collate "C" not null,
    rev text collate "C" not null,
    cid text,
    record jsonb,
    original text,
    bytes integer,
    is_valid boolean,
    sort_at timestamptz,
    search tsvector,
    links text[] collate "C",
    signed_by text[] collate "C",
    signature_verdict text,
    wallet_verdict text,
    checks jsonb,
    verify_at timestamptz,
    failed_checks integer not null default 0,
    indexed_at timestamptz(3) not null default now(),
    first_change bigint,
    last_change bigint not null default nextval('index_changes')
  )`,
  `create index index_records_newest on index_records (sort_at, uri) ${LIVE}`,
  `create index index_records_by_collection on index_records (collection, sort_at, uri) ${LIVE}`,
  `create index index_records_by_author on index_records (did, collection, sort_at, uri)`,
  `create index index_records_by_creation on index_records (
    collection,
    ((case when jsonb_typeof(record -> 'createdAt') = 'string' then record ->> 'createdAt' end) collate "C"),
    uri
  ) ${LIVE}`,
  `create index index_records_by_change on index_records (last_change)`,
  `create index index_records_by_word on index_records using gin (search)`,
  `create index index_records_by_link on index_records using gin (links)`,
  `create index index_records_by_signer on index_records using gin (signed_by) where signed_by is not null`,
  `create index index_records_to_verify on index_records (verify_at) where verify_at is not null`,
  `create index index_records_deleted on index_records (indexed_at) where record is null`,

  `create table index_accounts (
    did text collate "C" primary key,
    handle text collate "C" unique,
    status text not null default 'active',
    synced_rev text collate "C",
    resolve_at timestamptz default now()
  )`,
  `create index index_accounts_hidden on index_accounts (did) where status <> 'active'`,
  `create index index_accounts_by_name on index_accounts ((coalesce(handle, '~' || did)))`,
  `create index index_accounts_to_resolve on index_accounts (resolve_at)`,

  `create table index_backfills (
    did text collate "C" primary key,
    requests integer not null default 1,
    not_before timestamptz not null default now(),
    progress jsonb,
    failures integer not null default 0,
    last_error text
  )`,
  `create index index_backfills_due on index_backfills (not_before)`,

  `create table index_streams (
    name text primary key,
    cursor bigint,
    holder text,
    held_until timestamptz,
    is_connected boolean not null default false,
    current_at timestamptz,
    events bigint not null default 0,
    invalid bigint not null default 0,
    errors bigint not null default 0,
    last_error text
  )`,

  `create table index_labels (
    uri text collate "C" not null,
    val text not null,
    src text not null,
    cid text,
    neg boolean not null,
    cts timestamptz not null,
    exp timestamptz,
    primary key (uri, val, src)
  )`,
  `create index index_labels_by_value on index_labels (val)`,

  `create table notifications (
    source text collate "C" not null references index_records on delete cascade,
    recipient text collate "C" not null,
    subject text collate "C" not null,
    kind text not null,
    created_at timestamptz(3) not null default clock_timestamp(),
    primary key (source, subject, recipient)
  )`,
  `create index notifications_by_recipient on notifications (recipient, created_at)`,
  `create table notification_marks (did text primary key, read_until timestamptz(3) not null)`,

  // What these accounts wrote before there was an index is read from their repos.
  `insert into index_backfills (did)
    select split_part(source, '/', 3) from mentions union select did from groups`,
  `drop table mentions`,
]

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of STATEMENTS) await sql.raw(statement).execute(db)
}
