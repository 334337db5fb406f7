import type { Sources } from '#lib/core/verify/sources.ts'
import type { Mutes } from '#lib/features/mutes/mutes.ts'
import type { Profiles } from '#lib/features/profile/profiles.ts'
import type { IndexQueries } from '#lib/index/query/queries.ts'
import type { ReadModel } from '#lib/index/read-model/read-model.ts'
import type { Directory } from '#lib/network/directory/directory.ts'
import type { RecordValidator } from '#lib/network/lexicons/validator.ts'
import type { RepoReader } from '#lib/network/repo/reader.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'

export interface RecordDependencies {
  kv: KeyValueStore
  directory: Directory
  reader: RepoReader
  validator: RecordValidator
  sources: Sources
  index: IndexQueries
  readModel: ReadModel
  profiles: Profiles
  mutes: Mutes
}
