import sharp from 'sharp'
import { photoFormatOf } from '#lib/features/profile/photo.ts'
import { WIDTHS } from '#lib/features/profile/picture-paths.ts'
import { SignetError } from '#lib/platform/errors.ts'

/** A stranger's file of a few kilobytes can unpack to far more. */
const MAX_PIXELS = 50_000_000
const MAX_SECONDS = 5
/** A taller picture is made narrower. */
const MAX_HEIGHT_PER_WIDTH = 2

/** Upright, without metadata, and never enlarged. An animation gives its first frame. */
export async function scalePicture(original: Buffer, width: number) {
  if (!photoFormatOf(original)) throw new SignetError('UnsupportedImage')
  try {
    const photo = sharp(original, {
      autoOrient: true,
      failOn: 'error',
      limitInputPixels: MAX_PIXELS,
    })
    const format = (await photo.metadata()).hasAlpha ? 'webp' : 'jpeg'
    const box =
      width <= WIDTHS.portrait
        ? ({ height: width, fit: 'cover' } as const)
        : ({ height: width * MAX_HEIGHT_PER_WIDTH, fit: 'inside' } as const)
    const content = await photo
      .resize({ width, ...box, withoutEnlargement: true })
      .toFormat(format, { quality: 80 })
      .timeout({ seconds: MAX_SECONDS })
      .toBuffer()
    return { type: `image/${format}`, content }
  } catch (cause) {
    throw new SignetError('UnreadableImage', {}, { cause })
  }
}
