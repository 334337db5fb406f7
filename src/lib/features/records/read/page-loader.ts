import type { AtprotoDid } from '@atproto/did'
import { once } from '#lib/core/encoding/once.ts'
import { ownerOf } from '#lib/core/encoding/values.ts'
import { isOwnAccount, type Onlooker } from '#lib/features/profile/onlooker.ts'
import type { Person } from '#lib/features/profile/person.ts'
import { asksForSignIn } from '#lib/features/profile/self-labels.ts'
import { isAccountDid } from '#lib/index/events.ts'
import { BLUESKY_PROFILE } from '#lib/network/lexicons/collections.ts'
import { isVersion, toFound } from '#lib/network/repo/found-record.ts'
import type { RecordDependencies } from '../dependencies.ts'
import type { RecordLoader } from './loader.ts'

/** Reads the index for one page. What its visitor may not see is not there. */
export interface PageLoader extends RecordLoader {
  person(did: string): Promise<Person>
}

/** A stranger's record can name thousands of others. */
const MAX_RECORDS = 400
const MAX_PEOPLE = 300

export function createPageLoader(
  { readModel, profiles }: RecordDependencies,
  onlooker?: Onlooker,
): PageLoader {
  let [records, people] = [0, 0]

  /** A list of accounts names each one by its profile, which may be a Bluesky one. */
  async function loadBlueskyProfile(did: AtprotoDid) {
    const { blueskyProfile: profile, isTakenDown, isRead } = await readModel.accounts.named(did)
    if (!profile) return isRead ? 'gone' : 'unavailable'
    if (!onlooker && asksForSignIn(profile.value)) return 'skipped'
    return {
      ...toFound(did, BLUESKY_PROFILE, profile),
      isTakenDown: isTakenDown || profile.isTakenDown,
    }
  }

  const load = once(async (uri: string) => {
    if (records++ >= MAX_RECORDS) return 'skipped'
    const did = ownerOf(uri)
    const isProfile = isAccountDid(did) && uri === `at://${did}/${BLUESKY_PROFILE}/self`
    return isProfile ? loadBlueskyProfile(did) : readModel.records.named(uri)
  })
  return {
    async follow({ uri, cid }) {
      const found = await load(uri)
      if (typeof found === 'string') return { status: found }
      if (found.isTakenDown && !isOwnAccount(onlooker, found.did)) return { status: 'gone' }
      return { status: isVersion(found, cid) ? 'current' : 'changed', found }
    },
    person: once(async (did) =>
      people++ < MAX_PEOPLE ? profiles.lookUpPerson(did, onlooker) : { did, actor: did },
    ),
  }
}
