import type { VerifyServiceAuth } from '#lib/auth/service-auth.ts'
import type { Mutes } from '#lib/features/mutes/mutes.ts'
import type { Profiles } from '#lib/features/profile/profiles.ts'
import type { IndexQueries } from '#lib/index/query/queries.ts'
import type { ReadModel } from '#lib/index/read-model/read-model.ts'
import type { RecordValidator } from '#lib/network/lexicons/validator.ts'
import type { Config } from '#lib/platform/config/config.ts'
import type { Log } from '#lib/platform/log.ts'
import type { RateLimiter } from '#lib/platform/rate-limit.ts'
import type { GroupClient } from './client/client.ts'
import type { GroupServiceDependencies } from './service/dependencies.ts'

export interface GroupDependencies extends GroupServiceDependencies {
  config: GroupServiceDependencies['config'] & Pick<Config, 'sandbox'>
  log: Log
  rateLimiter: RateLimiter
  validator: RecordValidator
  verifyServiceAuth: VerifyServiceAuth
  index: IndexQueries
  readModel: ReadModel
  profiles: Profiles
  mutes: Mutes
}

/** What works for a signed-in person also needs the client, through which it reaches the service. */
export interface GroupClientDependencies extends GroupDependencies {
  groups: GroupClient
}
