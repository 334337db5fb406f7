import type { AtprotoDid } from '@atproto/did'
import { cache } from 'react'
import type { Session } from '#lib/auth/session.ts'
import type { Onlooker } from '#lib/features/profile/onlooker.ts'
import type { Person } from '#lib/features/profile/person.ts'
import { NAMED_ACCOUNT_MS } from '#lib/index/read-model/accounts.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import { isSignedOut } from '#lib/platform/errors.ts'
import { chosenGroup } from '../acting-cookie.ts'
import { attempt, currentPage } from './page.ts'

export interface Viewer extends Person {
  did: AtprotoDid
  /** Whom editors write as: the person, or a group of theirs. */
  acting: Person
  /** The groups that the switcher offers. */
  groups: Person[]
  /** All their groups, and those that they have accepted. */
  memberOf: string[]
  accepted: string[]
  unread: number
}

const SWITCHER_GROUPS = 20

/**
 * Who is looking. While the store is down that is `unknown`, which is not the same as nobody.
 * The header is on every page, so a slow host may cost it a picture or a list, but not the page.
 */
export const currentViewer = cache(async (): Promise<Viewer | 'nobody' | 'unknown'> => {
  const { services, session: findSession } = await currentPage()
  const found = await attempt(findSession)
  if (found.failure) return 'unknown'
  const session = found.data
  if (!session) return 'nobody'

  const { did } = session
  const [known, { group, ...memberships }] = await Promise.all([
    services.profiles.lookUpPerson(did, { did }),
    loadGroups(session),
  ])
  // The index has no handle for an account that is purged, nor any while the database is down.
  const actor = known.actor === did ? ((await session.handle()) ?? did) : known.actor
  const person = { ...known, actor }
  return { ...person, did, acting: group ?? person, ...memberships }
})

/** Whom profiles and records are read for. While that is unknown, they get what anyone may see. */
export async function currentOnlooker(): Promise<Onlooker | undefined> {
  const viewer = await currentViewer()
  return typeof viewer === 'object' ? { did: viewer.did, groupDids: viewer.accepted } : undefined
}

/** Whom the visitor's editors write as, if they are signed in. */
export async function currentAuthor(): Promise<AtprotoDid | undefined> {
  const viewer = await currentViewer()
  return typeof viewer === 'object' ? (viewer.acting.did as AtprotoDid) : undefined
}

async function loadGroups(session: Session) {
  const { services, headers } = await currentPage()
  const chosen = chosenGroup(services, headers, session.did)
  const own = await unlessSlowOrDown(
    services.groups.listOwn(session, chosen),
    NAMED_ACCOUNT_MS,
  ).catch((error: unknown) => {
    // Found out while getting a token for an outside service. The page itself deals with that.
    if (!isSignedOut(error)) throw error
    return undefined
  })
  const memberOf: string[] = own?.map(({ groupDid }) => groupDid) ?? []
  const accepted = own?.flatMap(({ groupDid, isAccepted }) => (isAccepted ? groupDid : [])) ?? []
  const [group, groups, unread = 0] = await Promise.all([
    // The choice stands until it is known to be void, as it does for the editors.
    chosen && (!own || memberOf.includes(chosen))
      ? services.profiles.lookUpPerson(chosen, { did: session.did, groupDids: accepted })
      : undefined,
    Promise.all(
      accepted.slice(-SWITCHER_GROUPS).map(async (did) => ({
        did,
        actor: await services.profiles.lookUpActor(did),
      })),
    ),
    unlessSlowOrDown(services.social.countUnread(session.did, own ?? [])),
  ])
  return { group, groups, memberOf, accepted, unread }
}
