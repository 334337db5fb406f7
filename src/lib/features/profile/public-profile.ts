import { parseActorInUrl } from '#lib/core/identity/actor.ts'
import type { AccountCopy } from '#lib/index/read-model/account-copy.ts'
import type { Identity } from '#lib/network/directory/directory.ts'
import { SignetError } from '#lib/platform/errors.ts'
import type { ProfileDependencies } from './dependencies.ts'
import type { Profile } from './load-profile.ts'
import type { Onlooker } from './onlooker.ts'
import { shownProfile } from './shown-profile.ts'

export interface PublicProfile {
  identity: Identity
  profile: Profile
  account: AccountCopy
}

/** The account that a profile page's path names, with its profile. */
export async function loadPublicProfile(
  deps: ProfileDependencies,
  segment: string,
  onlooker?: Onlooker,
): Promise<PublicProfile> {
  const actor = parseActorInUrl(segment)
  if (!actor) throw new SignetError('NotFound')

  const account = await deps.readModel.accounts.open(actor)
  const { did, handle, pds, claim } = account
  return {
    account,
    identity: { did, handle, pds: pds ?? '', claim: claim ?? undefined },
    profile: shownProfile(deps, account, onlooker),
  }
}
