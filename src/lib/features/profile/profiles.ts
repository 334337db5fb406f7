import type { AtprotoDid } from '@atproto/did'
import type { StrongRef } from '#lib/network/repo/save-edit.ts'
import type { RepoWriter } from '#lib/network/repo/writer.ts'
import type { Freshness } from '#lib/platform/brief-cache.ts'
import type { StreamedAnswer } from '#lib/platform/outbound/client.ts'
import type { ProfileDependencies } from './dependencies.ts'
import { fetchLinkedPicture } from './fetch-picture.ts'
import { loadProfile, type Profile } from './load-profile.ts'
import type { Onlooker } from './onlooker.ts'
import { lookUpActor, lookUpActors, lookUpPerson, type Person } from './person.ts'
import { loadPublicProfile, type PublicProfile } from './public-profile.ts'
import { saveProfile, type ProfileUpdate } from './save-profile.ts'

/** People's and groups' profiles, and the names and pictures that lists show to whoever is looking. */
export interface Profiles {
  /** All of it and from its host, whatever is taken down or hidden: for the account's own editors. */
  loadWhole(did: AtprotoDid, options?: Freshness): Promise<Profile>
  /** The account that a page's path names, with its profile. */
  loadPublic(segment: string, onlooker?: Onlooker): Promise<PublicProfile>
  save(writer: RepoWriter, update: ProfileUpdate): Promise<StrongRef>
  /** The three lookups never fail: a host that is down costs only a name. */
  lookUpPerson(did: string, onlooker?: Onlooker): Promise<Person>
  lookUpActor(did: string): Promise<string>
  lookUpActors(dids: string[]): Promise<Map<string, string>>
  /** A picture that a record names by its URL. */
  fetchLinkedPicture(url: URL): Promise<StreamedAnswer>
}

export function createProfiles(deps: ProfileDependencies): Profiles {
  return {
    loadWhole: (did, options) => loadProfile(deps, did, options),
    loadPublic: (...wanted) => loadPublicProfile(deps, ...wanted),
    save: (writer, update) => saveProfile(deps, writer, update),
    lookUpPerson: (did, onlooker) => lookUpPerson(deps, did, onlooker),
    lookUpActor: (did) => lookUpActor(deps, did),
    lookUpActors: (dids) => lookUpActors(deps, dids),
    fetchLinkedPicture: (url) => fetchLinkedPicture(deps.outbound, url),
  }
}
