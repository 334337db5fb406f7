import type { AtprotoDid } from '@atproto/did'
import type { Freshness } from '#lib/platform/brief-cache.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { oneAtATime } from '#lib/platform/kv/one-at-a-time.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'
import { MEMBERSHIP } from '#lib/records/collections.ts'
import type { RepoReader } from '#lib/records/reader.ts'
import type { RepoAccess, RepoWriter } from '#lib/records/writer.ts'
import type { Membership } from '../client/answers.ts'
import type { GroupClient } from '../client/client.ts'

export interface InvitationParts {
  groups: GroupClient
  reader: RepoReader
  kv: KeyValueStore
  ownWriter: (access: RepoAccess) => RepoWriter
}

const MAX_CLAIMS = 1000

/** The keys of a person's membership records, by group. Only such a record says that they accepted. */
export async function readAcceptances(reader: RepoReader, did: AtprotoDid, options?: Freshness) {
  const keys = new Map<unknown, string[]>()
  let count = 0
  for await (const { uri, value } of reader.listRecords(did, MEMBERSHIP, options)) {
    keys.set(value.groupDid, [
      ...(keys.get(value.groupDid) ?? []),
      uri.slice(uri.lastIndexOf('/') + 1),
    ])
    if (++count === MAX_CLAIMS) break
  }
  return keys
}

/** A person's groups. One that they have not accepted is an invitation. */
export async function listOwnGroups(
  parts: InvitationParts,
  person: RepoAccess,
  options?: Freshness,
) {
  const memberships = await parts.groups.memberships(person, options)
  const accepted =
    memberships.length > 0 ? await readAcceptances(parts.reader, person.did, options) : undefined
  return memberships.map((membership) => ({
    ...membership,
    isAccepted: !!accepted?.has(membership.groupDid),
  }))
}

export async function requireMembership(
  groups: GroupClient,
  person: RepoAccess,
  did: string,
): Promise<Membership> {
  const membership = (await groups.memberships(person, { fresh: true })).find(
    ({ groupDid }) => groupDid === did,
  )
  if (!membership) throw new SignetError('Forbidden', { why: 'notAMember' })
  return membership
}

export async function acceptInvitation(
  parts: InvitationParts,
  person: RepoAccess,
  groupDid: string,
): Promise<void> {
  const { role } = await requireMembership(parts.groups, person, groupDid)
  await oneAtATime(parts, `accept:${person.did}`, async () => {
    if ((await readAcceptances(parts.reader, person.did, { fresh: true })).has(groupDid)) return
    const record = { groupDid, role, joinedAt: new Date().toISOString() }
    await parts.ownWriter(person).createRecord({ collection: MEMBERSHIP, record })
  })
}

export async function withdrawAcceptance(
  parts: InvitationParts,
  person: RepoAccess,
  groupDid: string,
): Promise<void> {
  const accepted = await readAcceptances(parts.reader, person.did, { fresh: true })
  for (const rkey of accepted.get(groupDid) ?? []) {
    await parts.ownWriter(person).deleteRecord({ collection: MEMBERSHIP, rkey })
  }
}

/** Leaves, or declines. Cut short, it leaves an invitation, from which the person can try again. */
export async function leaveGroup(
  parts: InvitationParts,
  person: RepoAccess,
  groupDid: string,
): Promise<void> {
  const { role } = await requireMembership(parts.groups, person, groupDid)
  // The service will refuse an owner, and then nothing may have changed.
  if (role !== 'owner') await withdrawAcceptance(parts, person, groupDid)
  await parts.groups.call(person, 'removeMember', { repo: groupDid, memberDid: person.did })
}
