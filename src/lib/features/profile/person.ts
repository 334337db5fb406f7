import { isAtprotoDid } from '@atproto/did'
import { NAMED_ACCOUNT_MS } from '#lib/index/read-model/accounts.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import type { ProfileDependencies } from './dependencies.ts'
import type { Gender } from './gender.ts'
import { isOwnAccount, type Onlooker } from './onlooker.ts'
import { shownProfile } from './shown-profile.ts'
import { viewProfile } from './view.ts'

/** An account as a list shows it. */
export interface Person {
  did: string
  /** The handle if it checks both ways, or else the DID. */
  actor: string
  displayName?: string
  avatar?: string
  gender?: Gender
}

/** It never fails: a database that is down must not cost a page its other parts. */
async function findActive({ readModel }: ProfileDependencies, did: string) {
  const account = isAtprotoDid(did)
    ? await unlessSlowOrDown(readModel.accounts.named(did), NAMED_ACCOUNT_MS)
    : undefined
  return account?.status === 'active' ? account : undefined
}

export async function lookUpActor(deps: ProfileDependencies, did: string): Promise<string> {
  return (await findActive(deps, did))?.handle ?? did
}

export async function lookUpPerson(
  deps: ProfileDependencies,
  did: string,
  onlooker?: Onlooker,
): Promise<Person> {
  const account = await findActive(deps, did)
  // A handle is the account's own words too.
  if (!account || (account.isTakenDown && !isOwnAccount(onlooker, did))) return { did, actor: did }
  const { displayName, avatar, gender } = viewProfile(shownProfile(deps, account, onlooker))
  return { did, actor: account.handle ?? did, displayName, avatar, gender }
}

/** The handle, or else the DID, of each of `dids`. An account that is taken down has only its DID. */
export async function lookUpActors(
  deps: ProfileDependencies,
  dids: string[],
): Promise<Map<string, string>> {
  const people = await Promise.all([...new Set(dids)].map((did) => lookUpPerson(deps, did)))
  return new Map(people.map(({ did, actor }) => [did, actor]))
}
