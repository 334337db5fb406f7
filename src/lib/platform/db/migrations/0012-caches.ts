import { sql, type Kysely } from 'kysely'

const ORGANIZATION = `'app.certified.actor.organization'`
/** An account with more records than this, or more that name it, counts as a change to everyone. */
const MAX_NEIGHBOURS = 2000

const triggerFunction = (name: string, body: string) =>
  `create function ${name}() returns trigger language plpgsql as $$ begin ${body}; return null; end $$`

/** A change to any other column is bookkeeping, and calls no function. */
const changesIn = (...values: string[]) => {
  const of = (row: string) => values.map((value) => value.replaceAll('$', row)).join(', ')
  return `(${of('old')}) is distinct from (${of('new')})`
}

const TABLES = [
  // Writers do not all take turns, so a reader goes by transaction and not by a serial number.
  `create table account_changes (
    xid xid8 not null default pg_current_xact_id(),
    at timestamptz not null default clock_timestamp(),
    dids text[] not null
  )`,
  // DIDs hardly compress, and trying to would slow ingestion.
  `alter table account_changes alter column dids set storage external`,
  `create index account_changes_by_transaction on account_changes (xid)`,
  `create index index_labels_by_expiry on index_labels (exp) where exp is not null`,

  `create table blob_copies (
    key text collate "C" primary key,
    did text collate "C" not null,
    holder text collate "C" not null,
    name text not null,
    form text not null,
    type text not null,
    content bytea not null,
    bytes integer not null,
    fetched_at timestamptz not null default now(),
    used_at timestamptz not null default now()
  )`,
  `create index blob_copies_by_account on blob_copies (did)`,
  `create index blob_copies_by_holder on blob_copies (holder)`,
]

const HELPERS = [
  `create function account_of(name text) returns text language sql immutable as $$
    select case when name like 'at://%' then split_part(name, '/', 3) else name end
  $$`,

  `create function note_change(names text[]) returns void language plpgsql as $$ begin
    insert into account_changes (dids)
    select array_agg(did) from (select distinct account_of(name) collate "C" as did from unnest(names) name) named
    where did like 'did:%' or did = '*' having count(*) > 0;
  end $$`,

  // A page that left a hidden account out has not read it, and a count names nobody.
  `create function neighbours_of(account text) returns text[] language plpgsql stable as $$ begin
    return (
      with near as (
        (select links from index_records where did = account collate "C" limit ${MAX_NEIGHBOURS + 1})
        union all
        (select array[did] from (
          select did from index_records where links && array[account collate "C"] offset 0
        ) naming limit ${MAX_NEIGHBOURS + 1})
      )
      select case when count(*) > ${MAX_NEIGHBOURS} then array['*']
        else array(select distinct account_of(name) from near, unnest(links) name) || account collate "C" end
      from near
    );
  end $$`,
]

/** Ingestion inserts a thousand records at once, and they make one row of the log. */
const RECORDS = [
  triggerFunction(
    'records_came_or_went',
    `perform note_change(array(select unnest(links || did) from changed));
    perform note_change(neighbours_of(did)) from changed
    where collection = ${ORGANIZATION} and record ->> 'visibility' = 'unlisted';
    if tg_op = 'DELETE' then
      delete from blob_copies where holder = any(array(select uri from changed));
    end if`,
  ),
  `create trigger inserted after insert on index_records referencing new table as changed
    for each statement execute function records_came_or_went()`,
  `create trigger deleted after delete on index_records referencing old table as changed
    for each statement execute function records_came_or_went()`,

  triggerFunction(
    'record_changed',
    `perform note_change(old.links || new.links || new.did);
    if new.collection = ${ORGANIZATION} and ${changesIn(`$.record ->> 'visibility'`)} then
      perform note_change(neighbours_of(new.did));
    end if;
    if old.cid is distinct from new.cid then
      delete from blob_copies where holder = new.uri and strpos(coalesce(new.record::text, ''), name) = 0;
    end if`,
  ),
  `create trigger updated after update on index_records for each row
    when (${changesIn('$.cid', '$.is_valid', '$.signature_verdict', '$.wallet_verdict', '$.checks', `nullif($.proof, 'wanted')`)})
    execute function record_changed()`,

  triggerFunction(
    'bluesky_profile_changed',
    `perform note_change(array[old.did, new.did]);
    delete from blob_copies where holder = 'at://' || old.did || '/app.bsky.actor.profile/self'
      and strpos(coalesce(new.record::text, ''), name) = 0`,
  ),
  `create trigger came_or_went after insert or delete on index_bluesky_profiles for each row
    execute function bluesky_profile_changed()`,
  `create trigger updated after update on index_bluesky_profiles for each row
    when (${changesIn('$.cid')}) execute function bluesky_profile_changed()`,
]

const ACCOUNTS = [
  triggerFunction(
    'accounts_came_or_went',
    `perform note_change(array(select did from changed));
    perform note_change(neighbours_of(did)) from changed where status <> 'active'`,
  ),
  `create trigger inserted after insert on index_accounts referencing new table as changed
    for each statement execute function accounts_came_or_went()`,
  `create trigger deleted after delete on index_accounts referencing old table as changed
    for each statement execute function accounts_came_or_went()`,

  triggerFunction(
    'account_changed',
    `perform note_change(case when old.status = new.status then array[new.did] else neighbours_of(new.did) end);
    if new.status <> 'active' then delete from blob_copies where did = new.did; end if`,
  ),
  // A page says so when its copy is over an hour old.
  `create trigger updated after update on index_accounts for each row
    when (
      ${changesIn('$.status', '$.handle', '$.claim', '$.pds', '$.is_guest', '$.is_partial', '$.collections is null', '$.failed_at is null', `$.streams = '{}'`)}
      or new.read_at > coalesce(old.read_at + interval '1 hour', '-infinity')
    ) execute function account_changed()`,
]

const OTHERS = [
  // The record may be one that the index lacks, so nothing here tells which blobs it holds.
  triggerFunction(
    'takedown_changed',
    `if coalesce(new.val, old.val) = '!takedown' then
      perform note_change(neighbours_of(account_of(coalesce(new.uri, old.uri))));
      if not new.neg then delete from blob_copies where did = account_of(new.uri); end if;
    end if`,
  ),
  `create trigger changed after insert or update or delete on index_labels for each row
    execute function takedown_changed()`,

  triggerFunction(
    'member_changed',
    `perform note_change(array[old.group_did, old.did, new.group_did, new.did])`,
  ),
  `create trigger changed after insert or update or delete on group_members for each row
    execute function member_changed()`,

  triggerFunction('own_row_changed', `perform note_change(array[old.did, new.did])`),
  `create trigger came_or_went after insert or delete on groups for each row execute function own_row_changed()`,
  // A picture is fetched apart from its page, and a shape is in it.
  `create trigger inserted after insert on blob_copies for each row
    when (new.type = 'application/json') execute function own_row_changed()`,
  `create trigger updated after update of content on blob_copies for each row
    when (new.type = 'application/json' and old.content <> new.content) execute function own_row_changed()`,
]

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of [...TABLES, ...HELPERS, ...RECORDS, ...ACCOUNTS, ...OTHERS]) {
    await sql.raw(statement).execute(db)
  }
}
