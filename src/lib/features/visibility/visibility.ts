import type { AtprotoDid } from '@atproto/did'
import type { Session } from '#lib/auth/session.ts'
import type { Groups } from '#lib/features/groups/groups.ts'
import { needsSignIn } from '#lib/features/profile/self-labels.ts'
import type { Subject } from '#lib/index/query/labels.ts'
import type { IndexQueries } from '#lib/index/query/queries.ts'
import { NAMED_ACCOUNT_MS } from '#lib/index/read-model/accounts.ts'
import type { ReadModel } from '#lib/index/read-model/read-model.ts'
import type { RepoReader } from '#lib/network/repo/reader.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import { isExpected, SignetError } from '#lib/platform/errors.ts'
import type { Audience, OpenedBlob } from '#lib/platform/http/serve-blob.ts'
import { blobNeedsSignIn, isBlobTakenDown } from './blobs.ts'

export interface VisibilityDependencies {
  index: IndexQueries
  reader: RepoReader
  readModel: ReadModel
  groups: Pick<Groups, 'listOwn'>
}

/** An account or a record, and the account that it belongs to. */
export type OwnedSubject = Subject & { did: AtprotoDid }

/** Whoever is signed in, or the way to find out, which is taken only if it matters. */
type Viewer = Session | undefined | (() => Promise<Session | undefined>)

/** Who may be shown a page, a picture or a file. */
export interface Visibility {
  /** Throws unless `viewer` may see it, and says whether anyone else may. */
  admit(subject: OwnedSubject, viewer: Viewer): Promise<Audience>
  /** Likewise for a blob, which is as visible as its account and the records that hold it. */
  openBlob(did: AtprotoDid, cid: string, viewer: Session | undefined): Promise<OpenedBlob>
  /** Whether the account is a group that asks to be left out of search engines. */
  isUnlisted(did: AtprotoDid): Promise<boolean>
}

export function createVisibility(deps: VisibilityDependencies): Visibility {
  const { index, reader, readModel } = deps
  return {
    async admit(subject, viewer) {
      const findViewer = async () => (typeof viewer === 'function' ? viewer() : viewer)
      const [isTakenDown] = await index.findTakedowns([subject])
      if (isTakenDown) return admitOwner(deps, subject.did, await findViewer())
      return (await needsSignIn(reader, subject))
        ? admitSignedIn(await findViewer())
        : audienceOf(isTakenDown)
    },
    async openBlob(did, cid, viewer) {
      const isTakenDown = await isBlobTakenDown(deps, did, cid)
      if (isTakenDown) {
        const audience = await admitOwner(deps, did, viewer)
        return { audience, blob: await reader.getBlob(did, cid) }
      }
      // Asked for first, so that a caller hears the host's own word on a blob that it refuses.
      const blob = await reader.getBlob(did, cid)
      try {
        const isHidden = await blobNeedsSignIn(deps, did, cid)
        return { blob, audience: isHidden ? admitSignedIn(viewer) : audienceOf(isTakenDown) }
      } catch (error) {
        blob.cancel()
        throw error
      }
    },
    async isUnlisted(did) {
      const account = await unlessSlowOrDown(readModel.accounts.named(did), NAMED_ACCOUNT_MS)
      return account?.organization?.value.visibility === 'unlisted'
    },
  }
}

/** Its owner still sees what is taken down, and so can correct or delete it. So do a group's members. */
async function admitOwner(
  { groups }: VisibilityDependencies,
  did: AtprotoDid,
  viewer: Session | undefined,
): Promise<Audience> {
  if (did === viewer?.did) return 'private'
  const listing = viewer && groups.listOwn(viewer)
  const own = await listing?.catch((error: unknown) => {
    if (!isExpected(error)) throw error
  })
  if (own?.some(({ groupDid, isAccepted }) => isAccepted && groupDid === did)) return 'private'
  throw new SignetError('TakenDown')
}

/** What could not be checked is shown, but a shared cache would keep it long after the outage. */
const audienceOf = (isTakenDown: false | undefined): Audience =>
  isTakenDown === false ? 'public' : 'private'

function admitSignedIn(viewer: Session | undefined): Audience {
  if (!viewer) throw new SignetError('HiddenWhenSignedOut')
  return 'private'
}
