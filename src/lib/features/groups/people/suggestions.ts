import { isAtprotoDid } from '@atproto/did'
import type { Session } from '#lib/auth/session.ts'
import { parseTypedActor, tidyPasted } from '#lib/core/identity/actor.ts'
import { claimedHandle } from '#lib/core/identity/did-document.ts'
import type { Person } from '#lib/features/profile/person.ts'
import { describeAccountHost } from '#lib/network/directory/account-host.ts'
import { createBriefCache } from '#lib/platform/brief-cache.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import type { GroupClientDependencies } from '../dependencies.ts'
import { listOwnGroups } from './invitations.ts'

export type Suggest = (session: Session, typed: string) => Promise<Person[]>

const MAX_SUGGESTIONS = 6
const FOLLOWS = ['app.certified.graph.follow', 'app.bsky.graph.follow']

/** Suggests accounts that a person may mean: those they know, then those in the index. No outside search service sees what they type. */
export function createSuggest(deps: GroupClientDependencies): Suggest {
  const { directory, reader, groups, config, outbound } = deps
  const circles = createBriefCache<{ handles: string[]; domains: string[] }>({
    ttlMs: 60_000,
    capacity: 1000,
  })

  async function followedIn({ did }: Session, collection: string): Promise<unknown[]> {
    const { records } = await reader.readPage(did, { collection, limit: 50 })
    return records.map(({ value }) => value.subject)
  }

  async function fellowMembers(session: Session): Promise<unknown[]> {
    const lists = (await listOwnGroups(deps, session))
      .reverse()
      // Anyone can send an invitation, so those come after the groups that were accepted.
      .sort((a, b) => Number(b.isAccepted) - Number(a.isAccepted))
      .slice(0, 4)
      .map(({ groupDid: repo }) => groups.call(session, 'listMembers', { repo, limit: '25' }))
    return (await Promise.all(lists)).flatMap(({ members }) => members.map(({ did }) => did))
  }

  async function loadCircle(session: Session) {
    const sources = [
      ...FOLLOWS.map((collection) => followedIn(session, collection)),
      fellowMembers(session),
    ]
    const dids = new Set(
      (await Promise.all(sources.map((source) => unlessSlowOrDown(source))))
        .flat()
        .filter(isAtprotoDid),
    )
    const handles = [...dids].map((did) =>
      unlessSlowOrDown(directory.document(did).then(claimedHandle)),
    )
    const hosts = [...new Set([session.pds, config.pdsUrl])].map((pds) =>
      unlessSlowOrDown(describeAccountHost(outbound, { pds })),
    )
    return {
      handles: [...(await Promise.all(handles)), ...(config.sandbox?.accounts ?? [])].filter(
        (one) => one !== undefined,
      ),
      domains: (await Promise.all(hosts)).flatMap((host) => host?.domains ?? []),
    }
  }

  return async (session, typed) => {
    const start = tidyPasted(typed).replace(/^@/, '').toLowerCase()
    if (!start) return []
    const { handles, domains } = await circles.read(session.did, () => loadCircle(session))
    const known = handles.filter((handle) => handle.startsWith(start)).slice(0, MAX_SUGGESTIONS)
    const guesses =
      start.includes('.') || start.includes(':')
        ? [typed]
        : domains.slice(0, 3).map((domain) => start + domain)

    const searching = deps.index.findAccounts({
      text: start,
      isNameOnly: true,
      isSignedIn: true,
      size: MAX_SUGGESTIONS,
    })
    const indexed = (await unlessSlowOrDown(searching)) ?? []
    const others = indexed.map(({ did }) => did)

    const people = [...new Set([...guesses, ...known, ...others])].map(async (name) => {
      const actor = parseTypedActor(name)
      const found = actor && (await unlessSlowOrDown(directory.locate(actor)))
      return found ? deps.profiles.lookUpPerson(found.did, session) : []
    })
    const byDid = new Map((await Promise.all(people)).flat().map((person) => [person.did, person]))
    const unlisted = await deps.index.findUnlisted([...byDid.keys()])
    // Whoever types the whole of an unlisted group's name knows of it already.
    return [...byDid.values()]
      .filter(({ did, actor }) => !unlisted.has(did) || [did, actor].includes(start))
      .slice(0, MAX_SUGGESTIONS)
  }
}
