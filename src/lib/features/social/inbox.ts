import type { AtprotoDid } from '@atproto/did'
import { z } from 'zod'
import type { Role } from '#lib/features/groups/roles.ts'
import type { Mutes } from '#lib/features/mutes/mutes.ts'
import type { IndexDependencies } from '#lib/index/query/labels.ts'
import {
  findUnread,
  idOfThread,
  listThreads,
  MAX_UNREAD,
  type Inbox,
  type Thread,
  type ThreadPlace,
} from '#lib/index/query/notifications.ts'
import { sortableTime, storable } from '#lib/index/text.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import { SignetError } from '#lib/platform/errors.ts'

export interface InboxDependencies extends IndexDependencies {
  mutes: Mutes
}

/** Being added to a group is in no repo, so these come from the group service and not from the index. */
export interface JoinedGroup {
  groupDid: string
  role: Role
  joinedAt: string
  isAccepted: boolean
}

export type Addition = JoinedGroup & {
  kind: 'added'
  subject: string
  recipient: AtprotoDid
  at: Date
}
export type Entry = (Thread | Addition) & { isUnread: boolean }

export interface InboxPage {
  entries: Entry[]
  next: string | undefined
}

export const markSchema = z.object({ until: z.iso.datetime().transform((text) => new Date(text)) })

const PAGE_SIZE = 20

/** What is addressed to a group reaches those who run it, once they have accepted. Each has their own read mark. */
function inboxOf(reader: AtprotoDid, groups: JoinedGroup[]): Inbox {
  const run = groups.filter(
    ({ role, isAccepted }) => role === 'owner' || (role === 'admin' && isAccepted),
  )
  return { reader, recipients: [reader, ...run.map(({ groupDid }) => groupDid)] }
}

/** Nobody added an owner. */
async function findAdditions(
  { mutes }: InboxDependencies,
  did: AtprotoDid,
  groups: JoinedGroup[],
): Promise<Addition[]> {
  const added = groups.filter(({ role, joinedAt }) => role !== 'owner' && sortableTime(joinedAt))
  const unwanted = await mutes.findUnwantedGroups(
    did,
    added.map(({ groupDid }) => groupDid),
  )
  return added
    .filter(({ groupDid }) => !unwanted.has(groupDid))
    .map((group) => ({
      ...group,
      kind: 'added',
      subject: group.groupDid,
      recipient: did,
      at: new Date(group.joinedAt),
    }))
}

/** It stops at `MAX_UNREAD`. */
export async function countUnread(deps: InboxDependencies, did: AtprotoDid, groups: JoinedGroup[]) {
  await deps.mutes.readBlocks(did, { isGlance: true })
  const additions = await findAdditions(deps, did, groups)
  const { count, readUntil } = await withDatabase(() => findUnread(deps, inboxOf(did, groups)))
  return Math.min(MAX_UNREAD, count + additions.filter(({ at }) => at > readUntil).length)
}

/** One page of an account's notifications, newest first. Only its own session may be given them. */
export async function loadInbox(
  deps: InboxDependencies,
  did: AtprotoDid,
  groups: JoinedGroup[],
  cursor?: string,
): Promise<InboxPage> {
  const after = cursor ? readCursor(cursor) : undefined
  await deps.mutes.readBlocks(did)
  const inbox = inboxOf(did, groups)
  const [threads, { readUntil }] = await withDatabase(() =>
    Promise.all([
      listThreads(deps, inbox, { size: PAGE_SIZE + 1, after }),
      findUnread(deps, inbox),
    ]),
  )
  const additions = (await findAdditions(deps, did, groups)).filter(
    (one) => !after || compare(placeOf(one), after) > 0,
  )
  const all = [...threads, ...additions].sort((a, b) => compare(placeOf(a), placeOf(b)))
  const entries = all
    .slice(0, PAGE_SIZE)
    .map((one): Entry => ({ ...one, isUnread: one.at > readUntil }))
  const last = all.length > PAGE_SIZE ? entries.at(-1) : undefined
  return { entries, next: last && `${last.at.toISOString()} ${idOfThread(last)}` }
}

const placeOf = (entry: Thread | Addition): ThreadPlace => ({ at: entry.at, id: idOfThread(entry) })

/** Newest first, with ties as the database breaks them. */
function compare(a: ThreadPlace, b: ThreadPlace): number {
  return b.at.getTime() - a.at.getTime() || Buffer.compare(Buffer.from(b.id), Buffer.from(a.id))
}

function readCursor(cursor: string): ThreadPlace {
  const [time, ...id] = cursor.split(' ')
  const at = sortableTime(time)
  if (!at) throw new SignetError('InvalidCursor')
  return { at: new Date(at), id: storable(id.join(' ')) }
}
