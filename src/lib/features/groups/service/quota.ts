import { SignetError } from '#lib/platform/errors.ts'
import { oneAtATime } from '#lib/platform/kv/one-at-a-time.ts'
import { registrationsOf } from '../store/registrations.ts'
import type { GroupServiceDependencies } from './dependencies.ts'

interface Gain {
  owner: string
  by: 'register' | 'import' | 'transfer'
  /** The handle of a registration, which may be one that was begun earlier. */
  handle?: string
}

const WINDOW_DAYS = 30

/** Runs work that gives `owner` one more group, unless that takes them past the quota. */
export function withinQuota<T>(
  deps: GroupServiceDependencies,
  gain: Gain,
  work: () => Promise<T>,
): Promise<T> {
  return oneAtATime(deps, `group-owner:${gain.owner}`, async () => {
    await assertRoom(deps, gain)
    return work()
  })
}

export async function assertRoom(
  { db, config }: GroupServiceDependencies,
  { owner, by, handle }: Gain,
) {
  const { quota } = config.groups
  // Registrations that have not finished count too, as each may hold an account.
  const begun = await registrationsOf(db, owner)
  if (begun.some((registration) => registration.handle === handle)) return

  const permitted = db
    .selectFrom('group_audit')
    .select('id')
    .where('actor_did', '=', owner)
    .where('result', '=', 'permitted')
  const all = db
    .selectFrom('group_members')
    .select('group_did')
    .where('did', '=', owner)
    .where('role', '=', 'owner')
  // Any account can import itself in anyone's name, which must not keep them from making their own.
  const takenUp = all.where(
    'group_did',
    'in',
    permitted
      .clearSelect()
      .select('group_did')
      .where('group_did', 'in', all)
      .where('action', '!=', 'group.import'),
  )
  const owned = await (by === 'import' ? all : takenUp).execute()
  if (owned.length + begun.length >= quota) {
    throw new SignetError('GroupQuotaExceeded', { limit: quota })
  }
  if (by !== 'register') return

  // A deleted group leaves its account, so the quota alone would not bound what an invite code makes.
  const since = new Date(Date.now() - WINDOW_DAYS * 86_400_000)
  const made = await permitted
    .where('action', '=', 'group.register')
    .where('created_at', '>', since)
    .execute()
  if (made.length >= 2 * quota) {
    throw new SignetError('TooManyNewGroups', { limit: 2 * quota, days: WINDOW_DAYS })
  }
}
