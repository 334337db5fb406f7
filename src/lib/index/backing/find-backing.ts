import { sql } from 'kysely'
import { z } from 'zod'
import { ownerOf } from '#lib/core/encoding/values.ts'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import { isEmbedded, within } from '#lib/platform/db/embedded.ts'
import { hasCode, SignetError } from '#lib/platform/errors.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import type { Sql } from '../query/fields.ts'
import { isListed } from '../query/filter.ts'
import type { IndexDependencies } from '../query/labels.ts'
import { parseText } from '../streams/source.ts'
import { sortableTime, storable } from '../text.ts'
import type { Backing, BackingKind } from './item.ts'
import { isSecondReceipt } from './receipts.ts'
import { runStatusQuery, STATUS_MS } from './run.ts'
import { ITEM_JSON, RULES } from './statuses.ts'
import { isEdgeShown, isRecordShown, recordAt, wordOf } from './terms.ts'

export interface BackingWindow {
  /** How many items of each kind. */
  size: number
  /** A longer or a later page of one kind. */
  page?: { kind: BackingKind; size: number; after?: string }
}

/** An unlisted group's records are listed on its own pages alone. */
const isListedOn = (did: Sql) => sql`(${did} = subject.owner or ${isListed(did)})`

/**
 * The subject, and if it is a project, the items that were looked at. One that is gone or hidden, or
 * whose owner rejects its place there, is not `is_gathered`, but counts against the limit all the same.
 */
const gather = (labelers: string[]) => sql`
  with recursive held (uri, above, is_gathered) as (
    select subject.uri collate "C", array[]::text[] collate "C", true
    union all
    select item.via, held.above || held.uri, item.via <> all(held.above || held.uri)
      and ${isEdgeShown(labelers, 'item')} and ${isListedOn(sql`item.owner`)}
      and exists (select from ${recordAt(sql`item.via`)} and ${isRecordShown(labelers)})
      and ${wordOf(labelers, sql`item.owner`, sql`item.item`, sql`item.via`)} is distinct from 'no'
    from held, lateral (
      select * from index_edges item where item.target = held.uri and item.kind = 'item' offset 0
    ) item
    where held.is_gathered and cardinality(held.above) < ${sql.lit(LIMITS.backing.depth)}
  )
  select uri, is_gathered from held limit ${sql.lit(LIMITS.backing.gathered + 2)}`

/**
 * Each counts once, though it names several of a project's claims. So does an account's endorsement
 * of one thing, however often it was given.
 */
const IDENTITY = sql`shown_as, case shown_as
  when 'endorsement' then author || ' ' || subject when 'contribution' then source || ' ' || place else source end`

/** An account's own page shows the badges that it has accepted, and the endorsements that it has not rejected. */
const IS_WANTED = sql`(subject.uri <> subject.owner or case shown_as
  when 'badge' then owner_said is not distinct from 'yes' when 'endorsement' then status <> 'disputed' else true end)`

/** A flood of costly items must not cost a subject all of its backing, so this many are tried then. */
const FEW_ITEMS = 100
/** The newest are picked from at most this many times as many. */
const LOOKED_AT = 10

/** The backing of each record or account: its counts, its totals and some of its items, in one query. */
export async function findBacking(
  deps: IndexDependencies,
  subjects: readonly string[],
  window: BackingWindow,
): Promise<Backing[]> {
  const most = LIMITS.backing[isEmbedded(deps.db) ? 'embeddedItems' : 'items']
  try {
    return await findUpTo(deps, most, subjects, window)
  } catch (error) {
    if (!hasCode(error, 'QueryTooSlow')) throw error
    return findUpTo(deps, FEW_ITEMS, subjects, window)
  }
}

async function findUpTo(
  { db, config }: IndexDependencies,
  most: number,
  subjects: readonly string[],
  { size, page }: BackingWindow,
): Promise<Backing[]> {
  const { labelers } = config.index
  const hasTime = sql`${within(db, STATUS_MS, sql`source`)} is not null`
  const uris = subjects.map((subject) => storable(currentUri(subject)))
  const owners = uris.map((uri) => ownerOf(uri) ?? uri)
  const judged = RULES.map(({ kinds, judge }) =>
    judge(labelers, sql`select * from listed where kind = any(${kinds}::text[]) and ${hasTime}`),
  )
  const sizeOf = sql`case when shown_as = ${page?.kind ?? ''} then ${page?.size ?? 0}::int else ${size}::int end`
  const isBeyond = page?.after
    ? sql`(shown_as <> ${page.kind} or (sort_at, source, place) < (${readCursor(page.after)}))`
    : sql`true`

  const query = sql<
    Omit<Backing, 'items'> & { items: (Backing['items'][number] & { at: string })[] }
  >`
    select found.* from unnest(${uris}::text[], ${owners}::text[]) with ordinality subject (uri, owner, place), lateral (
      with held as materialized (${gather(labelers)}),
      gathered as materialized (select distinct uri from held where is_gathered),
      newest as materialized (
        select e.* from unnest(${RULES.flatMap(({ kinds }) => kinds)}::text[]) wanted (kind), lateral (
          select * from (
            select * from index_edges where target = any(array(select uri from gathered)) and kind = wanted.kind
            limit ${sql.lit(LOOKED_AT * most)}
          ) any_of order by sort_at desc, source desc limit ${sql.lit(most + 1)}
        ) e
      ),
      listed as materialized (
        select * from newest e where ${hasTime} and ${isEdgeShown(labelers, 'e')} and ${isListedOn(sql`e.author`)}
          and (e.kind <> 'payment' or e.via is null or not ${isSecondReceipt(labelers, isListedOn)})
      ),
      counted as materialized (
        select * from (
          select distinct on (${IDENTITY}) * from (${sql.join(judged, sql` union all `)}) judged
          order by ${IDENTITY}, sort_at desc, source desc, status = 'confirmed' desc, place
        ) once where ${IS_WANTED}
      ),
      ranked as materialized (
        select *, row_number() over (partition by shown_as order by sort_at desc, source desc, place desc) - ${sizeOf} as past
        from counted where ${isBeyond}
      )
      select
        array(
          select jsonb_build_object('kind', shown_as, 'status', status, 'count', count(*))
          from counted group by shown_as, status order by shown_as, status
        ) as counts,
        array(
          select jsonb_build_object('currency', currency, 'amount', trim_scale(sum(amount))::text) from counted
          where shown_as = 'payment' and status = 'confirmed' and amount is not null and currency is not null
          group by currency order by count(*) desc, currency
        ) as funding,
        array(
          select ${ITEM_JSON} || jsonb_build_object('at', sort_at) from ranked item where past <= 0 order by shown_as, past
        ) as items,
        array(select shown_as from ranked where past = 1) as "hasMore",
        array(select uri from gathered where uri <> subject.uri order by uri) as gathered,
        exists (select from newest group by kind having count(*) > ${sql.lit(most)})
          or (select count(*) from held) > ${sql.lit(LIMITS.backing.gathered + 1)}
          or exists (select from index_derivation where done_until is not null) as "isPartial",
        array(
          select distinct did from (
            select unnest(parties || array[author, owner, split_part(via, '/', 3)]) from newest
            union all select did from counted
            union all select split_part(uri, '/', 3) from held
          ) named (did) where did <> ''
        ) as dids
    ) found order by subject.place`

  return (await runStatusQuery(db, query)).map((found) => ({
    ...found,
    items: found.items.map(({ at, ...item }) => ({ ...item, cursor: toCursor(at, item) })),
  }))
}

const cursorSchema = z.tuple([z.string(), z.string(), z.int().min(0).max(32_767)])

function toCursor(at: string, { uri, place }: { uri: string; place: number }): string {
  const position = [new Date(at).toISOString(), uri, place]
  return Buffer.from(JSON.stringify(position)).toString('base64url')
}

function readCursor(cursor: string): Sql {
  const [time, uri = '', place] =
    cursorSchema.safeParse(parseText(Buffer.from(cursor, 'base64url'))).data ?? []
  const at = sortableTime(time)
  if (!at) throw new SignetError('InvalidCursor')
  return sql`${at}::timestamptz, ${storable(uri)}::text, ${place}::smallint`
}
