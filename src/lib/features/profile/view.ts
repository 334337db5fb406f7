import { z } from 'zod'
import { asWebUrl } from '#lib/core/identity/web-url.ts'
import { CERTIFIED_PROFILE } from '#lib/network/lexicons/collections.ts'
import type { PictureField, ProfileTextField } from './fields.ts'
import { genderOf, type Gender } from './gender.ts'
import type { Profile } from './load-profile.ts'
import { sizedPicturePath } from './picture-paths.ts'

/** What pages show of a profile. A field that is missing or invalid is `undefined`. */
export interface ProfileView extends Record<ProfileTextField | PictureField, string | undefined> {
  /** Set only when `website` is safe to link to. */
  websiteHref: string | undefined
  gender: Gender
  createdAt: Date | undefined
}

const pictureSchema = z.union([
  z.object({ image: z.object({ ref: z.object({ $link: z.string() }) }) }),
  z.object({ $type: z.literal('org.hypercerts.defs#uri'), uri: z.string() }),
])

export function viewProfile(profile: Profile): ProfileView {
  const text = (name: ProfileTextField | 'createdAt') => {
    const value = profile.invalidFields.includes(name) ? undefined : profile.record[name]
    return typeof value === 'string' && value.trim() ? value : undefined
  }
  const website = text('website')
  const createdAt = new Date(text('createdAt') ?? NaN)
  return {
    displayName: text('displayName'),
    pronouns: text('pronouns'),
    description: text('description'),
    website,
    websiteHref: website && asWebUrl(website)?.href,
    avatar: pictureSrc(profile, 'avatar'),
    banner: pictureSrc(profile, 'banner'),
    gender: genderOf(text('pronouns')),
    createdAt: Number.isNaN(createdAt.getTime()) ? undefined : createdAt,
  }
}

export function findPicture(
  profile: Profile,
  name: PictureField,
): { cid: string } | { url: URL } | undefined {
  const picture = profile.invalidFields.includes(name)
    ? undefined
    : pictureSchema.safeParse(profile.record[name]).data
  if (!picture) return undefined
  if ('image' in picture) return { cid: picture.image.ref.$link }
  const url = asWebUrl(picture.uri)
  return url && { url }
}

function pictureSrc(profile: Profile, name: PictureField): string | undefined {
  const { did } = profile
  const picture = findPicture(profile, name)
  if (!picture) return undefined
  // Only a Certified profile can name a picture by its URL.
  const linked = { uri: `at://${did}/${CERTIFIED_PROFILE}/self`, field: name }
  const source = 'cid' in picture ? { did, cid: picture.cid } : linked
  return sizedPicturePath(source, name === 'avatar' ? 'portrait' : 'wide')
}
