import { once } from '#lib/core/encoding/once.ts'
import { isOwnAccount, type Onlooker } from '#lib/features/profile/onlooker.ts'
import type { Person } from '#lib/features/profile/person.ts'
import { isVersion } from '#lib/network/repo/found-record.ts'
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
  const load = once(async (uri: string) =>
    records++ < MAX_RECORDS ? readModel.records.named(uri) : 'skipped',
  )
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
