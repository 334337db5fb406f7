import type { ReadModel } from '#lib/index/read-model/read-model.ts'
import type { RecordValidator } from '#lib/network/lexicons/validator.ts'
import type { RepoReader } from '#lib/network/repo/reader.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'

export interface ProfileDependencies {
  outbound: OutboundClient
  reader: RepoReader
  readModel: ReadModel
  validator: RecordValidator
}
