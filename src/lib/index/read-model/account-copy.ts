import type { AtprotoDid } from '@atproto/did'
import { sql } from 'kysely'
import { objectIn } from '#lib/core/encoding/values.ts'
import type { Identity } from '#lib/network/directory/directory.ts'
import {
  BLUESKY_PROFILE,
  CERTIFIED_PROFILE,
  ORGANIZATION,
} from '#lib/network/lexicons/collections.ts'
import type { StoredRecord } from '#lib/network/repo/pager.ts'
import { timeOfRev } from '#lib/network/repo/revision.ts'
import type { AccountStatus } from '#lib/platform/db/index-schema.ts'
import type { Sql } from '../query/fields.ts'
import { isNotTakenDown } from '../query/filter.ts'
import type { IndexDependencies } from '../query/labels.ts'
import { storable } from '../text.ts'

export type OwnRecord = StoredRecord & { isTakenDown: boolean }

/** All that the index holds of an account, but for its other records. */
export interface AccountCopy {
  did: AtprotoDid
  status: AccountStatus | 'absent'
  isTakenDown: boolean
  handle: string | null
  claim: Identity['claim'] | null
  pds: string | null
  /** These three are null unless the account is active. */
  profile: OwnRecord | null
  blueskyProfile: OwnRecord | null
  organization: OwnRecord | null

  /** Whether its repo has been read whole, and not only as far as a stream or a write has shown it. */
  isRead: boolean
  /** Whether a stream has brought it, and its handle has been looked up since. */
  isStreamed: boolean
  isGuest: boolean
  /** Whether a guest's limits left some of its records out. */
  isPartial: boolean
  /** Whether the last try to ask its host failed. */
  isUnreachable: boolean
  /** The latest time at which the copy is known to have been true. */
  asOf: Date | null
  /** When a page last had it checked, by this process's clock. It is long ago if none has. */
  viewedAt: number
}

/** A lookup leaves a handle, a claim or a failure behind, or else puts the next one days off. */
const IS_STREAMED = sql`streams <> '{}' and (
  handle is not null or claim is not null or failed_resolves > 0 or resolve_at > now() + interval '1 hour'
)`

/** The copy of each account, named by its DID or its handle. For a handle that the index lacks there is none. */
export async function findAccountCopies(
  { db, config }: IndexDependencies,
  actors: readonly string[],
): Promise<(AccountCopy | undefined)[]> {
  const { labelers } = config.index
  const uriOf = (collection: string) => sql`'at://' || given.did || ${`/${collection}/self`}`
  const asJson = (collection: string, value: Sql) => sql`jsonb_build_object(
    'uri', ${uriOf(collection)}, 'cid', r.cid, 'value', ${value},
    'isTakenDown', not ${isNotTakenDown(labelers, uriOf(collection), sql`r.cid`)}
  )`
  const own = (collection: string) => sql`(
    select ${asJson(collection, sql`r.record`)} || jsonb_build_object('original', r.original) from index_records r
    where r.uri = ${uriOf(collection)} and r.record is not null and account.status = 'active'
  )`
  const { rows } = await sql<Row>`
    select actor, given.did, coalesce(status, 'absent') as status, handle, claim, pds, synced_rev as rev,
      not ${isNotTakenDown(labelers, sql`given.did`)} as "isTakenDown",
      ${own(CERTIFIED_PROFILE)} as profile, ${own(ORGANIZATION)} as organization, (
        select ${asJson(BLUESKY_PROFILE, sql`r.record`)} from index_bluesky_profiles r
        where r.did = given.did and r.record is not null and account.status = 'active'
      ) as "blueskyProfile",
      collections is not null as "isRead", coalesce(${IS_STREAMED}, false) as "isStreamed",
      coalesce(is_guest, false) as "isGuest", coalesce(is_partial, false) as "isPartial",
      failed_at is not null as "isUnreachable",
      greatest(read_at, (
        select max(current_at) from index_streams
        where name = any(account.streams) and read_at is not null and (failed_at is null or not is_connected)
      )) as "asOf",
      (extract(epoch from now() - viewed_at) * 1000)::float8 as "viewedAgoMs"
    from (
      select actor, case when actor like 'did:%' then actor
        else (select did from index_accounts where handle = actor) end as did
      from unnest(${[...new Set(actors.map(storable))]}::text[]) actor offset 0
    ) given left join lateral (select * from index_accounts where did = given.did offset 0) account on true
    where given.did is not null`.execute(db)

  const found = new Map(rows.map(({ actor, ...row }) => [actor, toCopy(row)]))
  return actors.map((actor) => found.get(actor))
}

type HeldRecord = (OwnRecord & { original: string | null }) | null
type Row = AccountCopy & {
  actor: string
  rev: string | null
  viewedAgoMs: number | null
  profile: HeldRecord
  organization: HeldRecord
}

function toCopy({
  rev,
  viewedAgoMs,
  profile,
  organization,
  ...copy
}: Omit<Row, 'actor'>): AccountCopy {
  const asStored = (held: HeldRecord) =>
    held && { ...held, value: held.original ? objectIn(JSON.parse(held.original)) : held.value }
  const { handle, claim, asOf } = copy
  const committedAt = rev === null ? undefined : timeOfRev(rev)
  return {
    ...copy,
    viewedAt: Date.now() - (viewedAgoMs ?? Infinity),
    profile: asStored(profile),
    organization: asStored(organization),
    // An earlier release kept neither the claim nor the time of reading.
    claim: handle ? { handle, verdict: 'valid' } : claim,
    asOf: asOf ?? (committedAt === undefined ? null : new Date(committedAt)),
  }
}
