import { checkHandle, readHandle, type HandleCheck } from '#lib/features/account/check-handle.ts'
import { isExpected } from '#lib/platform/errors.ts'
import type { GroupClientDependencies } from './dependencies.ts'
import { assertRoom } from './service/quota.ts'
import { readSignUp, type SignUpObstacle } from './service/sign-up.ts'

export interface SignUpClosed {
  obstacle: SignUpObstacle | 'hostDown'
  hostUrl: string
}

/** An outside service does not tell the ending of its handles. */
export type GroupSignUp = SignUpClosed | { obstacle?: undefined; ending: string | undefined }

export async function checkSignUp(
  deps: GroupClientDependencies,
  owner: string,
): Promise<GroupSignUp> {
  const { groups, outbound, config, log } = deps
  if (!groups.isBuiltIn) return { ending: undefined }
  await assertRoom(deps, { owner, by: 'register' })
  try {
    const { host, ending, obstacle } = await readSignUp(outbound, config.groups)
    return obstacle ? { obstacle, hostUrl: host.url } : { ending }
  } catch (error) {
    if (!isExpected(error)) throw error
    log.warn({ error }, 'host of new groups not described')
    return { obstacle: 'hostDown', hostUrl: config.groups.pdsUrl }
  }
}

export async function checkNewHandle(
  deps: GroupClientDependencies,
  typed: string,
): Promise<HandleCheck> {
  // An outside service makes accounts on a host that it does not name.
  if (!deps.groups.isBuiltIn) return { handle: readHandle(typed), status: 'unchecked' }
  const { host, obstacle } = await readSignUp(deps.outbound, deps.config.groups)
  return obstacle
    ? { handle: readHandle(typed), status: 'closed' }
    : checkHandle(deps, { host }, typed)
}
