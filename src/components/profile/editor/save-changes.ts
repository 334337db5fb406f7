import {
  PICTURE_FIELDS,
  type PictureField,
  type ProfileTextField,
} from '#lib/features/profile/fields.ts'
import type { ProfileUpdate } from '#lib/features/profile/save-profile.ts'
import { inRepo, post } from '../../forms/api.ts'
import { toBlob } from '../../forms/picture-canvas.ts'

/** What differs from the stored profile. A picture is a data URL, or null when it is removed. */
export type Changes = Partial<
  Record<ProfileTextField, string> & Record<PictureField, string | null>
>

export async function saveChanges(
  repo: string,
  edits: Changes,
  swap: string | null,
): Promise<{ cid: string }> {
  const changes: ProfileUpdate['changes'] = { ...edits, avatar: undefined, banner: undefined }
  for (const field of PICTURE_FIELDS) {
    const picture = edits[field]
    changes[field] = typeof picture === 'string' ? await upload(repo, field, picture) : picture
  }
  return post(inRepo('/api/profile', repo), { swap, changes } satisfies ProfileUpdate)
}

async function upload(repo: string, field: PictureField, dataUrl: string) {
  const path = inRepo(`/api/profile/picture?field=${field}`, repo)
  return (await post<{ blob: Record<string, unknown> }>(path, toBlob(dataUrl))).blob
}
