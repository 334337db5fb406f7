import { isOwnAccount, type Onlooker } from '#lib/features/profile/onlooker.ts'
import type { PublicProfile } from '#lib/features/profile/public-profile.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import type { GroupClientDependencies } from './dependencies.ts'
import { toOrganization, type Organization } from './organization.ts'
import { findGroup } from './store/groups.ts'

export interface PublicGroup extends PublicProfile {
  organization: Organization
  mayBeGroup: boolean
  hasRoster: boolean
}

/** What anyone may see of the group that a page's path names. */
export async function loadPublicGroup(
  deps: GroupClientDependencies,
  segment: string,
  onlooker?: Onlooker,
): Promise<PublicGroup> {
  const loaded = await deps.profiles.loadPublic(segment, onlooker)
  const { did, organization: held } = loaded.account
  const isShown = held && (!held.isTakenDown || isOwnAccount(onlooker, did))
  const [organization, stored] = await Promise.all([
    toOrganization(isShown ? held : undefined, async (at) => {
      const place = await deps.readModel.records.named(`at://${at.did}/${at.collection}/${at.rkey}`)
      return typeof place === 'object' && !place.isTakenDown ? place.record : undefined
    }),
    withDatabase(() => findGroup(deps.db, did)),
  ])
  // An outside service does not tell strangers which accounts are its groups.
  const mayBeGroup = !deps.groups.isBuiltIn || !!stored || !!held
  return { ...loaded, organization, mayBeGroup, hasRoster: !!stored }
}
