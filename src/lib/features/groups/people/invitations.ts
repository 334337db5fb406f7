import { isAtprotoDid, type AtprotoDid } from '@atproto/did'
import { rkeyOf } from '#lib/core/encoding/record-uri.ts'
import { timeIn } from '#lib/core/encoding/values.ts'
import { NAMED_ACCOUNT_MS } from '#lib/index/read-model/accounts.ts'
import type { ReadModel } from '#lib/index/read-model/read-model.ts'
import { MEMBERSHIP } from '#lib/network/lexicons/collections.ts'
import type { RepoReader } from '#lib/network/repo/reader.ts'
import { createRepoWriter, ownRepo, type RepoAccess } from '#lib/network/repo/writer.ts'
import type { Freshness } from '#lib/platform/brief-cache.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { oneAtATime } from '#lib/platform/kv/one-at-a-time.ts'
import type { GroupClient } from '../client/client.ts'
import { MAX_LISTED } from '../client/memberships.ts'
import type { Membership } from '../client/outputs.ts'
import type { GroupClientDependencies } from '../dependencies.ts'

const MAX_CLAIMS = 1000

interface Acceptance {
  groupDid: unknown
  joinedAt: number
}

/** A person's membership records, from their host. Only such a record says that they accepted. */
export async function readAcceptances(
  reader: RepoReader,
  did: AtprotoDid,
  options?: Freshness,
): Promise<(Acceptance & { rkey: string })[]> {
  const all = []
  for await (const { uri, value } of reader.listRecords(did, MEMBERSHIP, options)) {
    const rkey = rkeyOf(uri)
    const joinedAt = timeIn(value.joinedAt)
    if (all.push({ rkey, groupDid: value.groupDid, joinedAt }) === MAX_CLAIMS) break
  }
  return all
}

/** Likewise from the index, for pages. Undefined while the person's repo has not been read. */
export async function findAcceptances(
  readModel: ReadModel,
  did: AtprotoDid,
): Promise<Acceptance[] | undefined> {
  const held = await readModel.membershipsOf(did)
  return held?.map(({ groupDid, joinedAt }) => ({ groupDid, joinedAt: timeIn(joinedAt) }))
}

/** A record that is left from before someone was removed is no answer to their being added again. */
export function hasAccepted(
  all: Acceptance[],
  { groupDid, joinedAt }: Pick<Membership, 'joinedAt'> & { groupDid: string },
): boolean {
  return all.some((one) => one.groupDid === groupDid && !(one.joinedAt < Date.parse(joinedAt)))
}

export interface OwnGroup extends Membership {
  isAccepted: boolean
}

/** The groups that the records name, the last accepted first. */
export function acceptedGroups(all: Acceptance[]): string[] {
  return all
    .toSorted((a, b) => (b.joinedAt || 0) - (a.joinedAt || 0))
    .map(({ groupDid }) => groupDid)
    .filter(isAtprotoDid)
}

/** A person's groups. One that they have not accepted is an invitation, and no number of those hides the rest. */
export async function listOwnGroups(
  deps: GroupClientDependencies,
  person: RepoAccess,
  { chosen, ...options }: Freshness & { chosen?: string } = {},
): Promise<OwnGroup[]> {
  const listed = await deps.groups.memberships(person, options)
  // The index lacks an account that is purged, and an outside service works while the database is down.
  const indexed =
    listed.length > 0
      ? await unlessSlowOrDown(findAcceptances(deps.readModel, person.did), NAMED_ACCOUNT_MS)
      : []
  const accepted = indexed ?? (await readAcceptances(deps.reader, person.did, options))
  const named = [...(chosen ? [chosen] : []), ...acceptedGroups(accepted)]
  const more =
    listed.length < MAX_LISTED ? [] : (await deps.groups.membershipsIn(person, named)).found
  const all = new Map([...listed, ...more].map((one) => [one.groupDid, one]))
  return [...all.values()]
    .sort((a, b) => Date.parse(a.joinedAt) - Date.parse(b.joinedAt))
    .map((membership) => ({ ...membership, isAccepted: hasAccepted(accepted, membership) }))
}

export async function requireMembership(
  groups: GroupClient,
  person: RepoAccess,
  did: string,
): Promise<Membership> {
  const membership = await groups.membershipIn(person, did, { fresh: true })
  if (!membership) throw new SignetError('Forbidden', { why: 'notAMember' })
  return membership
}

export async function acceptInvitation(
  deps: GroupClientDependencies,
  person: RepoAccess,
  groupDid: string,
): Promise<void> {
  const membership = await requireMembership(deps.groups, person, groupDid)
  await oneAtATime(deps, `accept:${person.did}`, async () => {
    if (hasAccepted(await readAcceptances(deps.reader, person.did, { fresh: true }), membership)) {
      return
    }
    await withdrawAcceptance(deps, person, groupDid)
    // The service's clock may be ahead of this one.
    const joinedAt = new Date(Math.max(Date.now(), Date.parse(membership.joinedAt))).toISOString()
    const record = { groupDid, role: membership.role, joinedAt }
    await createRepoWriter(ownRepo(person), deps).createRecord({ collection: MEMBERSHIP, record })
  })
}

export async function withdrawAcceptance(
  deps: GroupClientDependencies,
  person: RepoAccess,
  groupDid: string,
): Promise<void> {
  const accepted = await readAcceptances(deps.reader, person.did, { fresh: true })
  for (const { rkey } of accepted.filter((one) => one.groupDid === groupDid)) {
    await createRepoWriter(ownRepo(person), deps).deleteRecord({ collection: MEMBERSHIP, rkey })
  }
}

/** Leaves, or declines. Cut short, it leaves an invitation, from which the person can try again. */
export async function leaveGroup(
  deps: GroupClientDependencies,
  person: RepoAccess,
  groupDid: string,
): Promise<void> {
  const { role } = await requireMembership(deps.groups, person, groupDid)
  await person.confirmStrictly()
  // The service will refuse an owner, and then nothing may have changed.
  if (role !== 'owner') await withdrawAcceptance(deps, person, groupDid)
  await deps.groups.call(person, 'removeMember', { repo: groupDid, memberDid: person.did })
}
