import { sql } from 'kysely'
import { MEMBERSHIP } from '#lib/network/lexicons/collections.ts'
import type { Sql } from '../query/fields.ts'
import { isHosted, isNotTakenDown } from '../query/filter.ts'

/** Whether a record may be shown: neither it nor its account is deactivated or taken down. */
export const isShown = (labelers: string[], did: Sql, uri: Sql, cid: Sql) =>
  sql`${isHosted(did)} and ${isNotTakenDown(labelers, did)} and ${isNotTakenDown(labelers, uri, cid)}`

/** Likewise for the row `r`, which must not be a deletion either. */
export const isRecordShown = (labelers: string[]) =>
  sql`r.record is not null and ${isShown(labelers, sql`r.did`, sql`r.uri`, sql`r.cid`)}`

/** Likewise for the record behind the edge of this name. */
export function isEdgeShown(labelers: string[], edge: string): Sql {
  const column = (name: string) => sql.ref(`${edge}.${name}`)
  return isShown(labelers, column('author'), column('source'), column('cid'))
}

const versionsOf = (uri: Sql) =>
  sql`from index_edges version where version.target = ${uri} and version.kind = 'version'`

/** The row of the record at `uri`, also if it is stored under its collection's older name. It is named `r`. */
export const recordAt = (uri: Sql) => sql`(
    select r.* from (select ${uri}::text as uri union all select version.source ${versionsOf(uri)}) stored,
      lateral (select * from index_records where uri = stored.uri offset 0) r
  ) r where true`

/** Whether the record still has the content that it had under `cid`. Signatures change no content. */
export const isAtVersion = (uri: Sql, cid: Sql) => sql`(
  ${cid} is null
  or exists (select from index_records r where r.uri = ${uri} and r.cid = ${cid} offset 0)
  or exists (select ${versionsOf(uri)} and version.version = ${cid} offset 0)
)`

/**
 * Whether the group has this member, who has also said so in their own repo. A record that is left
 * from before they were last added is no such word.
 */
export const isPublicMember = (group: Sql, did: Sql) => sql`exists (
  select from group_members member
  where member.group_did = ${group} collate "default" and member.did = ${did} collate "default" and exists (
    select from index_records said
    where said.did = ${did} collate "C" and said.collection = ${MEMBERSHIP} and said.record ->> 'groupDid' = ${group}
      and coalesce((said.record ->> 'joinedAt')::timestamptz >= member.added_at, true)
    offset 0
  ) offset 0
)`

export const relationOf = (did: Sql, owner: Sql) => sql`case
  when ${did} = ${owner} then 'subject' when ${isPublicMember(owner, did)} then 'member' else 'outsider' end`

/**
 * An account's latest answer to a record, as the columns `word` and `at`. A yes covers the version
 * that was seen, and a no stands for every version. With `part`, an answer about another part is passed over.
 */
export const latestAnswer = (
  labelers: string[],
  did: Sql,
  uri: Sql,
  part: Sql = sql`null::text`,
) => sql`
  select answer.sort_at as at, case
    when not answer.is_yes then 'no' when ${isAtVersion(uri, sql`answer.version`)} then 'yes' else 'earlier'
  end as word
  from (
    select * from index_edges answer
    where answer.target = ${uri} and answer.kind = 'answer' and answer.author = ${did}
      and coalesce(answer.via = ${part}, true) and ${isEdgeShown(labelers, 'answer')}
    order by answer.sort_at desc, answer.source desc limit 1
  ) answer`

export const wordOf = (labelers: string[], did: Sql, uri: Sql, part?: Sql) =>
  sql`(select word from (${latestAnswer(labelers, did, uri, part)}) latest)`
