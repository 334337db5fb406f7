import {
  decodePicture,
  encodePicture,
  newCanvas,
  PICTURE_BYTES,
  toBlob,
} from '../../forms/picture-canvas.ts'

const LONGEST_SIDE = 2400
const QUALITY = 0.85
/** Enough to reach a PNG's animation chunk behind its colour profile. */
const OPENING_BYTES = 65_536

/**
 * Scales a large picture down, so that it passes a proxy's limit. Any other file is given back, for
 * the server to judge: one that is small, moves, is a drawing, or that this browser cannot decode.
 */
export async function shrinkPicture(file: File, fieldBytes: number): Promise<Blob> {
  if (file.size <= PICTURE_BYTES || file.type === 'image/svg+xml') return file
  if ((await mayMove(file)) || !isCanvasFaithful()) return file
  const picture = await decodePicture(file)
  if (!picture) return file

  const { naturalWidth: width, naturalHeight: height } = picture
  try {
    return toBlob(
      encodePicture(picture, {
        area: { x: 0, y: 0, width, height },
        scale: Math.min(1, LONGEST_SIDE / Math.max(width, height)),
        maxBytes: Math.min(PICTURE_BYTES, fieldBytes),
        quality: QUALITY,
        keepsTransparency: true,
      }),
    )
  } catch (error) {
    console.warn('The picture is sent as it is.', error)
    return file
  } finally {
    URL.revokeObjectURL(picture.src)
  }
}

/** A canvas would keep only the first frame of a GIF, or of a PNG or WebP that is animated. */
async function mayMove(file: File): Promise<boolean> {
  const bytes = new Uint8Array(await file.slice(0, OPENING_BYTES).arrayBuffer())
  const opening = new TextDecoder('latin1').decode(bytes)
  if (opening.startsWith('WEBPVP8X', 8)) return ((bytes[20] ?? 0) & 2) !== 0
  if (opening.startsWith('PNG', 1)) return opening.split('IDAT', 1).join().includes('acTL')
  return opening.startsWith('GIF8')
}

/** Against fingerprinting, some browsers answer with a pattern in place of what was drawn. */
function isCanvasFaithful(): boolean {
  const context = newCanvas(4, 4)
  context.fillRect(0, 0, 4, 4)
  // Others only nudge a few values, which no one can see in a photo.
  return context.getImageData(0, 0, 4, 4).data.every((value, at) => at % 4 === 3 || value < 8)
}
