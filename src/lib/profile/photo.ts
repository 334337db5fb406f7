import sharp from 'sharp'
import { SignetError } from '#lib/platform/errors.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { PICTURES, type PictureField } from './fields.ts'

/** The opening bytes of JPEG, PNG, GIF, WebP and AVIF. Nothing else reaches a decoder. */
const SIGNATURES = /^(ffd8ff|89504e47|47494638|52494646.{8}57454250|.{8}6674797061766966)/

/**
 * Makes a photo fit to publish: upright, cut to the field's shape around its centre, scaled down
 * and without metadata, such as where it was taken. At these sizes it is far below any blob limit.
 */
export async function preparePhoto(original: Buffer, field: PictureField) {
  if (!SIGNATURES.test(original.toString('hex', 0, 12))) throw new SignetError('UnsupportedImage')
  try {
    // Phones write files with small faults that every viewer forgives.
    const photo = sharp(original, { autoOrient: true, failOn: 'error', limitInputPixels: false })
    const { autoOrient: size, hasAlpha } = await photo.metadata()
    if (size.width * size.height > LIMITS.photoPixels) {
      throw new SignetError('ImageTooManyPixels', { limit: LIMITS.photoPixels / 1e6 })
    }

    const wanted = PICTURES[field]
    const scale = Math.min(1, size.width / wanted.width, size.height / wanted.height)
    photo.resize(Math.ceil(wanted.width * scale), Math.ceil(wanted.height * scale))
    const format = hasAlpha ? 'webp' : 'jpeg'
    const bytes = await photo.toFormat(format, { quality: 85 }).toBuffer()
    return { type: `image/${format}`, bytes: new Uint8Array(bytes) }
  } catch (cause) {
    throw cause instanceof SignetError ? cause : new SignetError('UnreadableImage', {}, { cause })
  }
}
