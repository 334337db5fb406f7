import type { AtprotoDid } from '@atproto/did'
import { sql } from 'kysely'
import type { Database } from '#lib/platform/db/schema.ts'
import type { NotificationKind } from '../to-notifications.ts'
import { filterSql, isHeardBy } from './filter.ts'
import { shownOnPages, type IndexDependencies } from './labels.ts'
import { STORED_COLUMNS, toIndexed, type IndexedRecord, type StoredRow } from './record.ts'

/** Whose inbox it is, and the accounts whose notifications it has: their own, and those of the groups that they run. */
export interface Inbox {
  reader: string
  recipients: string[]
}

/** All the notifications of one kind about one subject, to one account. */
export interface Thread {
  recipient: AtprotoDid
  kind: NotificationKind
  subject: string
  at: Date
  /** How many accounts it comes from. */
  authors: number
  /** The latest few of the records behind it. */
  sources: IndexedRecord[]
  /** How many there are in all. */
  count: number
}

export interface ThreadPlace {
  at: Date
  id: string
}

export const MAX_UNREAD = 100
const SOURCES_SHOWN = 3

/** Every list and count of notifications starts here, so none has words that its reader has turned away. */
function ownedBy(deps: IndexDependencies, { reader, recipients }: Inbox) {
  // An unlisted group can still write to someone.
  const shown = { ...shownOnPages(deps), excludeUnlisted: undefined }
  return sql`notifications n join index_records r on r.uri = n.source
    where n.recipient = any(${recipients}::text[]) and ${filterSql(shown)} and ${isHeardBy(reader, sql`r.did`)}`
}

export const idOfThread = (thread: Record<'kind' | 'subject' | 'recipient', string>) =>
  `${thread.kind} ${thread.subject} ${thread.recipient}`

/** Newest first, from just after `after`. */
export async function listThreads(
  deps: IndexDependencies,
  inbox: Inbox,
  { size, after }: { size: number; after?: ThreadPlace },
): Promise<Thread[]> {
  const id = sql`(n.kind || ' ' || n.subject || ' ' || n.recipient) collate "C"`
  const { rows } = await sql<Omit<Thread, 'sources'> & StoredRow>`
    select thread.kind, thread.subject, thread.recipient, thread.at, thread.authors, thread.count, ${STORED_COLUMNS}
    from (
      select n.kind, n.subject, n.recipient, ${id} as id, max(n.created_at) as at, count(*)::int as count,
        count(distinct r.did)::int as authors,
        (array_agg(n.source order by n.created_at desc, n.source desc))[1:${sql.lit(SOURCES_SHOWN)}] as sources
      from ${ownedBy(deps, inbox)} group by n.kind, n.subject, n.recipient
      having ${after ? sql`(max(n.created_at), ${id}) < (${after.at}, ${after.id})` : sql`true`}
      order by at desc, id desc limit ${size}
    ) thread, unnest(thread.sources) with ordinality shown (uri, place)
      join index_records r on r.uri = shown.uri
    order by thread.at desc, thread.id desc, shown.place`.execute(deps.db)

  return [...Map.groupBy(rows, idOfThread).values()].flatMap((same) =>
    same.slice(0, 1).map(({ kind, subject, recipient, at, authors, count }) => {
      return { kind, subject, recipient, at, authors, count, sources: same.map(toIndexed) }
    }),
  )
}

/** The threads with something newer than the reader's mark, up to `MAX_UNREAD`, and that mark. */
export async function findUnread(deps: IndexDependencies, inbox: Inbox) {
  const { rows } = await sql<{ count: number; readUntil: Date }>`
    select mark as "readUntil", (
      select count(*)::int from (
        select distinct n.kind, n.subject, n.recipient from ${ownedBy(deps, inbox)} and n.created_at > mark
        limit ${MAX_UNREAD}
      ) threads
    ) as count
    from coalesce((select read_until from notification_marks where did = ${inbox.reader}), 'epoch') mark`.execute(
    deps.db,
  )
  return rows[0] ?? { count: 0, readUntil: new Date(0) }
}

/** `until` is the newest that was shown, so that one that came meanwhile stays unread. */
export async function markRead(db: Database, did: string, until: Date): Promise<void> {
  await sql`
    insert into notification_marks as mark values (${did}, least(${until}::timestamptz, now() + interval '1 minute'))
    on conflict (did) do update set read_until = greatest(mark.read_until, excluded.read_until)`.execute(
    db,
  )
}

export interface SourceSearch {
  kinds: NotificationKind[]
  size: number
  /** Whose mutes and blocks apply. A group's notifications are read by its members. */
  reader: string
}

/** The latest records of these kinds that concern the account. */
export async function listSources(
  deps: IndexDependencies,
  did: string,
  { kinds, size, reader }: SourceSearch,
): Promise<string[]> {
  const { rows } = await sql<{ source: string }>`
    select n.source from ${ownedBy(deps, { reader, recipients: [did] })} and n.kind = any(${kinds}::text[])
    group by n.source order by max(n.created_at) desc limit ${size}`.execute(deps.db)
  return rows.map(({ source }) => source)
}
