import type { AccountCopy } from '#lib/index/read-model/account-copy.ts'
import type { ProfileDependencies } from './dependencies.ts'
import { toProfile, type Profile } from './load-profile.ts'
import { isOwnAccount, type Onlooker } from './onlooker.ts'

/** The profile as `onlooker` may see it. Every page, list and link preview reads it through here. */
export function shownProfile(
  { validator }: ProfileDependencies,
  account: AccountCopy,
  onlooker?: Onlooker,
): Profile {
  const { did, profile: certified, blueskyProfile } = account
  const profile = toProfile(validator, did, certified, blueskyProfile)
  const withheld = (reason: Profile['withheld']): Profile => {
    return { did, source: 'none', withheld: reason, cid: null, record: {}, invalidFields: [] }
  }
  if (!profile.origin || isOwnAccount(onlooker, did)) return profile
  if (account.isTakenDown || (certified ?? blueskyProfile)?.isTakenDown) {
    return withheld('takenDown')
  }
  return profile.needsSignIn && !onlooker ? withheld('signedOut') : profile
}
