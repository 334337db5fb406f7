import { PICTURES, type PictureField } from '#lib/features/profile/fields.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import {
  decodePicture,
  encodePicture,
  PICTURE_BYTES,
  type Area,
} from '../../forms/picture-canvas.ts'

export interface RefusedPhoto {
  name: string
  problem: 'unsupported' | 'tooLarge'
}

/**
 * Browsers differ on HEIC, so they are left to try. SVG is refused: it may draw nothing here, or
 * depend on files that are not here.
 */
export async function openPhoto(file: File): Promise<HTMLImageElement | RefusedPhoto> {
  const { name, size, type } = file
  if (size > LIMITS.photoBytes) return { name, problem: 'tooLarge' }
  const photo = type === 'image/svg+xml' ? undefined : await decodePicture(file)
  return photo ?? { name, problem: 'unsupported' }
}

/** The area as a data URL, small enough for a draft and for a proxy. */
export function cropPhoto(photo: HTMLImageElement, area: Area, field: PictureField): string {
  const scale = Math.min(1, PICTURES[field].width / area.width)
  return encodePicture(photo, { area, scale, maxBytes: PICTURE_BYTES, quality: 0.92 })
}
