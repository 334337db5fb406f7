import type { AtprotoDid } from '@atproto/did'
import type { Session } from '#lib/auth/session.ts'
import { objectIn, textIn } from '#lib/core/encoding/values.ts'
import { asWebUrl } from '#lib/core/identity/web-url.ts'
import type { Profiles } from '#lib/features/profile/profiles.ts'
import type { Records } from '#lib/features/records/records.ts'
import { findBlobAudience } from '#lib/features/visibility/blobs.ts'
import type { Visibility } from '#lib/features/visibility/visibility.ts'
import type { IndexQueries } from '#lib/index/query/queries.ts'
import type { ReadModel } from '#lib/index/read-model/read-model.ts'
import type { NamedFile } from '#lib/index/store/blob-copies.ts'
import { SignetError } from '#lib/platform/errors.ts'
import type { OpenedBlob } from '#lib/platform/http/serve-blob.ts'

export interface SourceDependencies {
  index: IndexQueries
  readModel: ReadModel
  profiles: Pick<Profiles, 'fetchLinkedPicture'>
  records: Pick<Records, 'get'>
  visibility: Pick<Visibility, 'admit' | 'openBlob'>
}

/** Where a picture comes from. Finding that out asks no host about an account that the index holds. */
export interface Source {
  /** Set only if the index says that anyone may see it. Nothing else is served from a copy. */
  file?: NamedFile
  /** Absent for a picture behind a URL, which can change. */
  cid?: string
  /** Asks its host, and throws unless `viewer` may see it. */
  open(viewer: Session | undefined): Promise<OpenedBlob>
}

export async function findBlobSource(
  deps: SourceDependencies,
  { did, cid }: { did: AtprotoDid; cid: string },
): Promise<Source> {
  const account = await deps.readModel.accounts.named(did)
  const isGone = account.status !== 'active' && account.status !== 'absent'
  const audience = await findBlobAudience(deps, account, cid)
  return {
    cid,
    file: audience === 'anyone' ? { did, name: cid } : undefined,
    async open(viewer) {
      // Someone whom the operator has purged still has their editors.
      if (isGone && viewer?.did !== did) throw new SignetError('NotFound')
      if (audience === 'signedIn' && !viewer) throw new SignetError('HiddenWhenSignedOut')
      const opened = await deps.visibility.openBlob(did, cid, viewer)
      return audience === 'anyone' ? opened : { ...opened, audience: 'private' }
    },
  }
}

export async function findLinkedSource(
  { readModel, records, visibility, profiles }: SourceDependencies,
  { uri, field }: { uri: string; field: string },
): Promise<Source> {
  const held = await readModel.records.named(uri)
  const copy = typeof held === 'object' ? held : undefined
  const linkIn = (record: Record<string, unknown>) => textIn(objectIn(record[field]).uri) ?? ''
  const name = copy && !copy.isTakenDown && linkIn(copy.record)
  return {
    file: copy && name ? { did: copy.did, name } : undefined,
    async open(viewer) {
      const isOwn = !!viewer && uri.startsWith(`at://${viewer.did}/`)
      if (!copy && held !== 'skipped' && !isOwn) throw new SignetError('NotFound')
      const found = copy ?? (await records.get(uri))
      const audience = await visibility.admit(found, viewer)
      const url = asWebUrl(linkIn(found.record))
      if (!url) throw new SignetError('NotFound')
      return { audience, blob: await profiles.fetchLinkedPicture(url) }
    },
  }
}
