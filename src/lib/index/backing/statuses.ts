import { sql } from 'kysely'
import { BADGE } from '#lib/network/lexicons/collections.ts'
import type { Sql } from '../query/fields.ts'
import type { EdgeKind } from './edge.ts'
import { wordsOnPayment } from './receipts.ts'
import {
  isAtVersion,
  isPublicMember,
  isRecordShown,
  latestAnswer,
  recordAt,
  relationOf,
  wordOf,
} from './terms.ts'

/**
 * Turns the edges `e` into items. Pages, totals and GraphQL all get their statuses here. Each rule
 * gives the same columns: the edge's own, and `shown_as`, `status`, `did`, `relation` and `owner_said`.
 */
type Rule = (labelers: string[], edges: Sql) => Sql

/**
 * A review or an endorsement is its author's word on the version that it names, and needs no answer. Anything else
 * that an outsider adds waits for the subject's yes. What insiders write counts once an outsider whom it
 * names agrees. An award is nothing unless its badge exists and allows its issuer.
 */
const statements: Rule = (labelers, edges) => sql`
  select e.*, own.shown_as, case
    when said.is_disputed then 'disputed'
    when own.shown_as in ('review', 'endorsement') and e.subject <> e.owner
      and (e.version is null or not ${isAtVersion(sql`e.subject`, sql`e.version`)}) then
      case when exists (select from ${recordAt(sql`e.subject`)}) then 'earlierVersion' else 'waiting' end
    when own.relation <> 'outsider' then case when said.has_outside_yes then 'confirmed' else 'selfReported' end
    when own.shown_as in ('review', 'endorsement') or said.by_owner = 'yes' then 'confirmed'
    when said.by_owner = 'earlier' then 'earlierVersion'
    else 'waiting'
  end as status, e.author as did, own.relation, said.by_owner as owner_said
  from (${edges}) e, lateral (
    select ${relationOf(sql`e.author`, sql`e.owner`)} as relation, case when e.kind <> 'award' then e.kind else (
      select case when r.record ->> 'badgeType' = 'endorsement' then 'endorsement' else 'badge' end
      from index_records r where r.uri = e.via and r.collection = ${BADGE} and ${isRecordShown(labelers)}
        and coalesce(r.record -> 'allowedIssuers' @> jsonb_build_array(jsonb_build_object('did', e.author)), true)
    ) end as shown_as offset 0
  ) own, lateral (
    select bool_or(word = 'no') as is_disputed, max(word) filter (where did = e.owner) as by_owner,
      bool_or(case when word = 'yes' then ${relationOf(sql`party.did`, sql`e.owner`)} = 'outsider' end) as has_outside_yes
    from (
      select did, ${wordOf(labelers, sql`named.did`, sql`e.item`)} as word
      from unnest(e.parties || e.owner) named (did) where did <> e.author offset 0
    ) party
  ) said
  where own.shown_as is not null`

/** Only the contributor can confirm. Their yes lapses if the claim, or a record of their name or role, is edited after it. */
const contributions: Rule = (labelers, edges) => sql`
  select e.*, e.kind as shown_as, case
    when who.did is null or who.did = e.author then 'selfReported'
    when said.word is null then 'waiting'
    when said.word = 'no' then 'disputed'
    when said.word = 'earlier' or exists (
      select from jsonb_to_recordset(e.pins) pin (uri text, cid text)
      where not ${isAtVersion(sql`pin.uri`, sql`pin.cid`)}
        and exists (select from ${recordAt(sql`pin.uri`)} and r.record is not null and r.indexed_at > said.at)
    ) then 'earlierVersion'
    else 'confirmed'
  end as status, who.did, ${relationOf(sql`who.did`, sql`e.owner`)} as relation, null as owner_said
  from (${edges}) e, lateral (
    select coalesce(e.parties[1], (
      select r.record ->> 'identifier' from index_records r
      where r.uri = e.via and r.record ->> 'identifier' ~ '^did:(plc|web):[!-~]{1,250}$' and ${isRecordShown(labelers)}
    )) as did offset 0
  ) who left join lateral (${latestAnswer(labelers, sql`who.did`, sql`e.item`, sql`e.via`)} offset 0) said on true`

/**
 * Both sides must confirm. So must the owner of what it is for, unless a member of theirs received it:
 * otherwise two strangers could put a total on anyone's claim. Any of the three can dispute.
 * A side without an account can never confirm, so the other's word stays its own.
 */
const payments: Rule = (labelers, edges) => sql`
  select e.*, e.kind as shown_as, case
    when said.is_disputed then 'disputed'
    when e.parties[1] = e.parties[2] and said.sender = 'yes' then 'selfReported'
    when said.sender = 'yes' and said.recipient = 'yes' then case
      when said.by_owner = 'yes' or ${isPublicMember(sql`e.owner`, sql`e.parties[2]`)} then 'confirmed' else 'waiting' end
    when 'earlier' in (said.sender, said.recipient) then 'earlierVersion'
    when (e.parties[1] is null or said.sender = 'yes') and (e.parties[2] is null or said.recipient = 'yes')
      and (e.author = e.owner or 'yes' in (said.sender, said.recipient)) then 'selfReported'
    else 'waiting'
  end as status, e.author as did, ${relationOf(sql`e.author`, sql`e.owner`)} as relation, said.by_owner as owner_said
  from (${edges}) e, lateral (
    select bool_or(word = 'no') as is_disputed, max(word) filter (where did = e.owner) as by_owner,
      max(word) filter (where did = e.parties[1]) as sender, max(word) filter (where did = e.parties[2]) as recipient
    from (${wordsOnPayment(labelers, sql`e.parties || e.owner`)}) word
  ) said`

export const RULES: { kinds: EdgeKind[]; judge: Rule }[] = [
  { kinds: ['review', 'award', 'evidence', 'measurement', 'update', 'board'], judge: statements },
  { kinds: ['contribution'], judge: contributions },
  { kinds: ['payment'], judge: payments },
]

/** A judged row `item` as the JSON of a `BackingItem`. */
export const ITEM_JSON = sql`jsonb_build_object(
  'uri', item.source, 'place', item.place, 'kind', item.shown_as, 'status', item.status,
  'did', item.did, 'relation', item.relation, 'subject', item.subject
)`
