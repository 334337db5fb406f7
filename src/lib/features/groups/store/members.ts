import type { RawBuilder } from 'kysely'
import type { AtprotoDid } from '@atproto/did'
import { sql, type Selectable } from 'kysely'
import type { Database, Tables } from '#lib/platform/db/schema.ts'
import type { Role } from '../roles.ts'
import { pageOldestFirst, type PageWanted } from './paging.ts'

/** One group's members. Whoever changes them holds the group's row lock. */
export function membersOf(db: Database, groupDid: string) {
  const all = () => db.selectFrom('group_members').where('group_did', '=', groupDid)

  async function setRole(did: string, role: Role) {
    await db
      .updateTable('group_members')
      .set({ role })
      .where('group_did', '=', groupDid)
      .where('did', '=', did)
      .execute()
  }

  async function owner(): Promise<string> {
    return (await all().select('did').where('role', '=', 'owner').executeTakeFirstOrThrow()).did
  }

  return {
    setRole,
    owner,
    async roleOf(did: string): Promise<Role | undefined> {
      return (await all().select('role').where('did', '=', did).executeTakeFirst())?.role
    },
    /** Gives `undefined` when they are a member already. */
    add(did: string, role: Role, addedBy: string) {
      return db
        .insertInto('group_members')
        .values({ group_did: groupDid, did, role, added_by: addedBy })
        .onConflict((conflict) => conflict.columns(['group_did', 'did']).doNothing())
        .returning('added_at')
        .executeTakeFirst()
    },
    async remove(did: string) {
      await db
        .deleteFrom('group_members')
        .where('group_did', '=', groupDid)
        .where('did', '=', did)
        .execute()
    },
    /** Makes a member the owner, and gives the old one, who is now an admin. */
    async setOwner(did: string): Promise<string> {
      const previous = await owner()
      await setRole(previous, 'admin')
      await setRole(did, 'owner')
      return previous
    },
    async count(which: RawBuilder<boolean>): Promise<number> {
      const counting = all()
        .where(which)
        .select(sql<number>`count(*)::int`.as('count'))
      return (await counting.executeTakeFirstOrThrow()).count
    },

    async list(wanted: PageWanted, which = sql<boolean>`true`) {
      const query = all().where(which).selectAll()
      const { rows, cursor } = await pageOldestFirst(query, ['added_at', 'did'], wanted)
      const members = rows.map(({ did, role, added_by, added_at }) => ({
        did,
        role,
        addedBy: added_by,
        addedAt: added_at.toISOString(),
      }))
      return { members, cursor }
    },
  }
}

const membershipsOf = (db: Database, did: string) =>
  db.selectFrom('group_members').selectAll().where('did', '=', did)

function toMembership({ group_did, role, added_at }: Selectable<Tables['group_members']>) {
  return { groupDid: group_did as AtprotoDid, role, joinedAt: added_at.toISOString() }
}

export async function selectMemberships(db: Database, did: string, wanted: PageWanted) {
  const { rows, cursor } = await pageOldestFirst(
    membershipsOf(db, did),
    ['added_at', 'group_did'],
    wanted,
  )
  return { groups: rows.map(toMembership), cursor }
}

/** The newest ones, listed oldest first. */
export async function selectNewestMemberships(db: Database, did: string, limit: number) {
  const query = membershipsOf(db, did).orderBy('added_at', 'desc').orderBy('group_did', 'desc')
  return (await query.limit(limit).execute()).reverse().map(toMembership)
}

/** A person's memberships of the named groups, and of those that `fellow` is in. */
export async function selectMembershipsIn(
  db: Database,
  did: string,
  groupDids: string[],
  fellow?: string,
) {
  const rows = await membershipsOf(db, did)
    .where((row) =>
      row.or([
        sql<boolean>`group_did = any(${groupDids})`,
        ...(fellow
          ? [row('group_did', 'in', membershipsOf(db, fellow).clearSelect().select('group_did'))]
          : []),
      ]),
    )
    .orderBy('added_at')
    .orderBy('group_did')
    .execute()
  return rows.map(toMembership)
}
