export interface Area {
  x: number
  y: number
  width: number
  height: number
}

/** Just under the 1 MB that nginx lets through unless it is told otherwise. */
export const PICTURE_BYTES = 1_000_000

/** Decodes a picture, turned the way its rotation tag says. The caller revokes its `src`. */
export async function decodePicture(file: Blob): Promise<HTMLImageElement | undefined> {
  const picture = new Image()
  picture.src = URL.createObjectURL(file)
  return picture.decode().then(
    () => picture,
    () => void URL.revokeObjectURL(picture.src),
  )
}

export function newCanvas(width: number, height: number): CanvasRenderingContext2D {
  const canvas = document.createElement('canvas')
  canvas.width = Math.max(1, Math.round(width))
  canvas.height = Math.max(1, Math.round(height))
  const context = canvas.getContext('2d')
  if (!context) throw new Error('This browser has no 2D canvas')
  return context
}

interface Encoding {
  area: Area
  /** It is lowered until the picture fits. */
  scale: number
  maxBytes: number
  quality: number
  /** Otherwise what is transparent turns white. */
  keepsTransparency?: boolean
}

/** An area as a data URL. Only pixels are copied, so where it was taken stays on the device. */
export function encodePicture(picture: HTMLImageElement, encoding: Encoding): string {
  const { area, scale, maxBytes, quality, keepsTransparency } = encoding
  const context = newCanvas(area.width * scale, area.height * scale)
  const { width, height } = context.canvas
  if (!keepsTransparency) {
    context.fillStyle = 'white'
    context.fillRect(0, 0, width, height)
  }
  context.imageSmoothingQuality = 'high'
  context.drawImage(picture, area.x, area.y, area.width, area.height, 0, 0, width, height)

  // Safari cannot write WebP, and gives a PNG instead.
  const isTransparent = keepsTransparency && hasTransparency(context)
  const dataUrl = context.canvas.toDataURL(isTransparent ? 'image/webp' : 'image/jpeg', quality)
  const bytes = dataUrl.length * 0.75
  if (bytes <= maxBytes || Math.max(width, height) < 50) return dataUrl
  // The size goes roughly with the number of pixels.
  return encodePicture(picture, { ...encoding, scale: scale * 0.95 * Math.sqrt(maxBytes / bytes) })
}

function hasTransparency(context: CanvasRenderingContext2D): boolean {
  const { data } = context.getImageData(0, 0, context.canvas.width, context.canvas.height)
  for (let at = 3; at < data.length; at += 4) if (data[at] !== 255) return true
  return false
}

export function toBlob(dataUrl: string): Blob {
  const type = dataUrl.slice('data:'.length, dataUrl.indexOf(';'))
  const binary = atob(dataUrl.slice(dataUrl.indexOf(',') + 1))
  return new Blob([Uint8Array.from(binary, (byte) => byte.charCodeAt(0))], { type })
}
