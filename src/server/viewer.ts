import { cache } from 'react'
import { withDeadline } from '#lib/platform/deadline.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { loadProfile } from '#lib/profile/load-profile.ts'
import { viewProfile, type ProfileView } from '#lib/profile/view.ts'
import { attempt, currentPage } from './page.ts'

export interface Viewer {
  did: string
  /** The handle, or the DID when there is none. */
  actor: string
  profile: ProfileView | undefined
}

/** The header is on every page, so a slow host may cost it the picture but not the page. */
const PROFILE_PATIENCE_MS = 1500

/** Who is looking. While the store is down that is `unknown`, which is not the same as nobody. */
export const currentViewer = cache(async (): Promise<Viewer | 'nobody' | 'unknown'> => {
  const { services, session: findSession } = await currentPage()
  const found = await attempt(findSession)
  if (found.failure) return 'unknown'
  const session = found.data
  if (!session) return 'nobody'

  const late = () => new SignetError('HostUnavailable', { host: new URL(session.pds).host })
  const [handle, profile] = await Promise.all([
    session.handle(),
    attempt(() => withDeadline(loadProfile(services, session.did), PROFILE_PATIENCE_MS, late)),
  ])
  return {
    did: session.did,
    actor: handle ?? session.did,
    profile: profile.failure ? undefined : viewProfile(profile.data),
  }
})
