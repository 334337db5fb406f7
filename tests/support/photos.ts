import { createCipheriv } from 'node:crypto'
import sharp from 'sharp'

export const SVG = Buffer.from(
  '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script>alert(1)</script></svg>',
)

/** The opening box of a HEIC file, which is all that a reader goes by to refuse it. */
export const HEIC = Buffer.concat([
  Buffer.from([0, 0, 0, 24]),
  Buffer.from('ftypheic\0\0\0\0mif1heic'),
  Buffer.alloc(64),
])

export function plainImage(width, height, background = 'teal') {
  return sharp({ create: { width, height, channels: 3, background } })
}

const noise = (bytes) =>
  createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(bytes))

/** A picture that no format can make small. */
export function noisyImage(width, height) {
  return sharp(noise(width * height * 3), { raw: { width, height, channels: 3 } })
}

/**
 * Over 12 MB, with a location, and stored on its side as phones do. Turned the way its tag says,
 * its upper half is red and its lower half blue.
 */
export async function phonePhoto() {
  const [width, height] = [4032, 3024]
  const pixels = noise(width * height * 3)
  for (let pixel = 0; pixel < width * height; pixel++) {
    const strong = pixel % width < width / 2 ? 0 : 2
    for (let channel = 0; channel < 3; channel++) {
      pixels[pixel * 3 + channel] =
        (pixels[pixel * 3 + channel] >> 2) + (channel === strong ? 180 : 0)
    }
  }
  return sharp(pixels, { raw: { width, height, channels: 3 } })
    .withMetadata({ orientation: 6 })
    .withExifMerge({ IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '45/1 30/1 0/1' } })
    .jpeg({ quality: 97, chromaSubsampling: '4:4:4' })
    .toBuffer()
}

/** What a test asks of a published picture: its size, its metadata, and which way up it is. */
export async function inspectPicture(bytes) {
  const { width, height, format, exif, xmp, orientation } = await sharp(bytes).metadata()
  const corners = await sharp(bytes).resize(2, 2, { fit: 'fill' }).removeAlpha().raw().toBuffer()
  const colours = [0, 3, 6, 9].map((at) => (corners[at] > corners[at + 2] ? 'red' : 'blue'))
  return { width, height, format, hasMetadata: !!(exif || xmp || orientation), colours }
}

export const UPRIGHT = ['red', 'red', 'blue', 'blue']

/** It stands in every piece of metadata that `taggedPhoto` writes. */
export const PLACE = 'Sample Cove'

/** A photo with a position in Exif and in XMP. Shown as its tag says, it is `UPRIGHT`. */
export async function taggedPhoto(format = 'jpeg', orientation = 1) {
  const half = await plainImage(60, 40, 'red').png().toBuffer()
  const upright = await plainImage(60, 80, 'blue')
    .composite([{ input: half, gravity: 'north' }])
    .removeAlpha()
    .png()
    .toBuffer()
  return sharp(upright)
    .rotate(orientation === 6 ? 270 : 0)
    .withMetadata({ orientation })
    .withExifMerge({
      IFD0: { ImageDescription: PLACE },
      IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '45/1 30/1 0/1' },
    })
    .withXmp(`<x:xmpmeta xmlns:x="adobe:ns:meta/">${PLACE}</x:xmpmeta>`)
    .toFormat(format)
    .toBuffer()
}
