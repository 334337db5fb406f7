import { sql, type Kysely } from 'kysely'

/** Each list has an index in its own order, so a page costs the same however long the list is. */
const STATEMENTS = [
  `create table groups (
    did text primary key,
    pds text not null,
    credentials text not null,
    recovery_key text,
    recovery_key_set_by text,
    sign_in_held_by text,
    admin_only_collections text[] not null default '{}'
  )`,
  `create table group_registrations (
    owner_did text not null,
    handle text not null,
    credentials text not null,
    primary key (owner_did, handle)
  )`,
  `create table group_handovers (
    owner_did text not null,
    did text not null,
    credentials text not null,
    primary key (owner_did, did)
  )`,
  `create table group_members (
    group_did text not null references groups on delete cascade,
    did text not null,
    role text not null check (role in ('member', 'admin', 'owner')),
    added_by text not null,
    added_at timestamptz not null default date_trunc('second', now()),
    primary key (group_did, did)
  )`,
  `create unique index group_members_one_owner on group_members (group_did) where role = 'owner'`,
  `create index group_members_by_group on group_members (group_did, added_at, did)`,
  `create index group_members_by_person on group_members (did, added_at, group_did)`,
  `create table group_authors (
    group_did text not null references groups on delete cascade,
    collection text not null,
    rkey text not null,
    author_did text not null,
    primary key (group_did, collection, rkey)
  )`,
  `create table group_transfers (
    group_did text primary key references groups on delete cascade,
    proposed_owner text not null,
    proposed_by text not null,
    created_at timestamptz not null,
    expires_at timestamptz not null
  )`,
  `create table group_keys (
    ref text primary key,
    group_did text not null references groups on delete cascade,
    secret_hash text not null,
    name text not null,
    scopes text[] not null,
    created_by text not null,
    created_at timestamptz not null default date_trunc('second', now()),
    expires_at timestamptz not null,
    last_used_at timestamptz,
    revoked_at timestamptz
  )`,
  `create index group_keys_by_group on group_keys (group_did, created_at, ref)`,
  // It has no reference to its group, which it outlives.
  `create table group_audit (
    id bigint generated always as identity,
    group_did text not null,
    actor_did text not null,
    action text not null,
    collection text,
    rkey text,
    result text not null check (result in ('permitted', 'denied')),
    detail jsonb,
    created_at timestamptz not null default date_trunc('second', now()),
    primary key (group_did, id)
  )`,
  `create index group_audit_registers on group_audit (actor_did, created_at) where action = 'group.register'`,
  ...['actor_did', 'action', 'collection', 'result'].map(
    (filter) => `create index group_audit_by_${filter} on group_audit (group_did, ${filter}, id)`,
  ),
]

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of STATEMENTS) await sql.raw(statement).execute(db)
}
