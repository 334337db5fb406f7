import { withQuery } from '#lib/platform/http/query.ts'

/** In pixels. The first two are cut square, for places of up to 48 and 128 CSS pixels. */
export const WIDTHS = { thumbnail: 96, portrait: 256, column: 800, wide: 1600 } as const
export type PictureSize = keyof typeof WIDTHS

const PATH = '/api/picture'

/** A blob of an account, or the URL in a field of a record. */
export type PictureSource = { did: string; cid: string } | { uri: string; field: string }

/** Always on this origin, so that looking at a picture tells its owner nothing about the visitor. */
export const sizedPicturePath = (source: PictureSource, size: PictureSize) =>
  withQuery(PATH, { ...source, width: String(WIDTHS[size]) })

/** The same picture at another size. Any other address, such as that of a file just chosen, stays as it is. */
export function atSize(src: string, size: PictureSize): string {
  return src.startsWith(`${PATH}?`) ? src.replace(/\d+$/, String(WIDTHS[size])) : src
}

/** The attributes of an image that can be as wide as the page's column. */
export function acrossColumn(src: string) {
  if (!src.startsWith(`${PATH}?`)) return { src }
  const sizes = ['column', 'wide'] as const
  return {
    src: atSize(src, 'column'),
    srcSet: sizes.map((size) => `${atSize(src, size)} ${WIDTHS[size]}w`).join(', '),
    sizes: '(min-width: 48rem) 48rem, 100vw',
  }
}
