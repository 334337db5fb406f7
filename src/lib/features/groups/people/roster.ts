import { isAtprotoDid } from '@atproto/did'
import { sql } from 'kysely'
import type { Onlooker } from '#lib/features/profile/onlooker.ts'
import type { Person } from '#lib/features/profile/person.ts'
import { isPublicMember } from '#lib/index/backing/terms.ts'
import { isHosted } from '#lib/index/query/filter.ts'
import { NAMED_ACCOUNT_MS } from '#lib/index/read-model/accounts.ts'
import type { ReadModel } from '#lib/index/read-model/read-model.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import type { GroupClientDependencies } from '../dependencies.ts'
import type { Role } from '../roles.ts'
import { membersOf } from '../store/members.ts'
import { findAcceptances, hasAccepted } from './invitations.ts'

export type InvitationStatus = 'accepted' | 'invited' | 'unknown'

export interface RosterPage {
  members: { person: Person; role: Role }[]
  total: number
  nextPage: string | undefined
}

const PAGE_SIZE = 24
/** Of the newest members, so many are looked at for accounts that the index has yet to read. */
const MAX_LOOKED_AT = 200

export async function invitationStatusOf(
  readModel: ReadModel,
  { did, addedAt }: { did: string; addedAt: string },
  groupDid: string,
): Promise<InvitationStatus> {
  const accepted = isAtprotoDid(did)
    ? await unlessSlowOrDown(findAcceptances(readModel, did), NAMED_ACCOUNT_MS)
    : undefined
  if (!accepted) return 'unknown'
  return hasAccepted(accepted, { groupDid, joinedAt: addedAt }) ? 'accepted' : 'invited'
}

/** A page of the members whose own repo says that they belong. The others stay private. */
export async function listPublicMembers(
  { db, readModel, profiles }: GroupClientDependencies,
  groupDid: string,
  cursor: string | undefined,
  onlooker?: Onlooker,
): Promise<RosterPage> {
  await readModel.readLacking(sql`
    select did from group_members where group_did = ${groupDid} order by added_at desc limit ${MAX_LOOKED_AT}`)
  const member = sql`group_members.did collate "C"`
  const isPublic = sql<boolean>`${isPublicMember(sql`group_members.group_did`, sql`group_members.did`)} and ${isHosted(member)}`
  const members = membersOf(db, groupDid)
  const listed = await withDatabase(() => members.list({ limit: PAGE_SIZE, cursor }, isPublic))
  const isAll = !cursor && !listed.cursor
  return {
    members: await Promise.all(
      listed.members.map(async ({ did, role }) => ({
        person: await profiles.lookUpPerson(did, onlooker),
        role,
      })),
    ),
    total: isAll ? listed.members.length : await withDatabase(() => members.count(isPublic)),
    nextPage: listed.cursor,
  }
}
