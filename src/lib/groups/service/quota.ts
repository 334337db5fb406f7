import { SignetError } from '#lib/platform/errors.ts'
import { oneAtATime } from '#lib/platform/kv/one-at-a-time.ts'
import type { ServiceParts } from './parts.ts'

/**
 * Runs work that gives `owner` one more group. Registrations that have not finished count too, as
 * each may hold an account; `resumed` is the handle of one that the work is to finish.
 */
export function withinQuota<T>(
  parts: ServiceParts,
  { owner, resumed = '' }: { owner: string; resumed?: string },
  work: () => Promise<T>,
): Promise<T> {
  const { db, config } = parts
  return oneAtATime(parts, `group-owner:${owner}`, async () => {
    const [owned, begun] = await Promise.all([
      db
        .selectFrom('group_members')
        .select('did')
        .where('did', '=', owner)
        .where('role', '=', 'owner')
        .execute(),
      db
        .selectFrom('group_registrations')
        .select('handle')
        .where('owner_did', '=', owner)
        .execute(),
    ])
    const isResumed = begun.some(({ handle }) => handle === resumed)
    if (!isResumed && owned.length + begun.length >= config.groups.quota) {
      throw new SignetError('GroupQuotaExceeded', { limit: config.groups.quota })
    }
    return work()
  })
}
