import type { AtprotoDid } from '@atproto/did'
import { z } from 'zod'
import type { JsonObject } from '#lib/core/encoding/json.ts'
import type { ReadShape, ShapeBlob } from './blob-shapes.ts'
import type { Downloads } from './downloads.ts'
import { PlaceError } from './errors.ts'
import { MAX_LOCATION_BYTES, type LocationFormat } from './geo/read-shape.ts'
import { CRS84 } from './geo/srs.ts'
import { loadShape, showShape, type ShapeOutcome } from './load-shape.ts'
import { codeOf, problemOf } from './problem.ts'
import {
  isOffProtocol,
  loadReference,
  type LoadedReference,
  type PageDependencies,
} from './reference.ts'

export type Place = ShapeOutcome & { reference?: LoadedReference }

const locationSchema = z.object({
  locationType: z.string(),
  srs: z.string(),
  location: z.record(z.string(), z.unknown()),
})

const sourceSchema = z.union([
  z.object({ string: z.string() }),
  z.object({ uri: z.string() }),
  z.object({ blob: z.object({ ref: z.object({ $link: z.string() }) }) }),
])

/** The blob in which a location holds its shape, if that is where it is. */
export function shapeBlobIn(did: AtprotoDid, record: JsonObject): ShapeBlob | undefined {
  const { data } = locationSchema.safeParse(record)
  if (!data) return undefined
  const { location, ...format } = data
  const { data: source } = sourceSchema.safeParse(location)
  return source && 'blob' in source ? { did, cid: source.blob.ref.$link, format } : undefined
}

/**
 * A `geo:` URI in WGS 84: latitude, longitude, and perhaps a height and an uncertainty.
 * @see https://www.rfc-editor.org/rfc/rfc5870#section-3.3
 */
const GEO_URI = /^geo:([-\d.]+,[-\d.]+)(?:,[-\d.]+)?(?:;crs=wgs84)?(?:;u=[\d.]+)?(?:\?.*)?$/i

/**
 * What a page shows for an `app.certified.location` in the repo of `did`, or for an off-protocol
 * reference that stands in for one. No fault of the record or its source throws.
 */
export async function loadPlace(
  page: PageDependencies & { loadBlob(blob: ShapeBlob): Promise<ReadShape> },
  did: AtprotoDid,
  record: JsonObject,
): Promise<Place> {
  if (isOffProtocol(record)) return fromReference(await loadReference(page, record))
  const { data } = locationSchema.safeParse(record)
  if (!data) return problemOf('invalidLocation')
  const { location, ...format } = data
  if (isOffProtocol(location)) return fromReference(await loadReference(page, location, format))
  const blob = shapeBlobIn(did, record)
  if (blob) return showShape(page.budget, await page.loadBlob(blob))
  try {
    const payload = await fetchPayload(page.downloads, format, location)
    return await loadShape(page.budget, { kind: 'readShape', ...payload })
  } catch (error) {
    return problemOf(codeOf(error))
  }
}

async function fetchPayload(
  downloads: Downloads,
  format: LocationFormat,
  location: JsonObject,
): Promise<{ format: LocationFormat; text: string }> {
  const { data: source } = sourceSchema.safeParse(location)
  if (!source || 'blob' in source) throw new PlaceError('unknownSource')
  if ('string' in source) return { format, text: source.string }

  const pair = GEO_URI.exec(source.uri)?.[1]
  if (pair) return { format: { locationType: 'coordinate-decimal', srs: CRS84 }, text: pair }
  const url = URL.parse(source.uri)
  if (!url) throw new PlaceError('sourceNotAllowed')
  return { format, text: await downloads.file(url, MAX_LOCATION_BYTES) }
}

function fromReference(reference: LoadedReference): Place {
  if (reference.status === 'valid') return { ...reference.copy.location, reference }
  const { status, code, copy } = reference
  return { status, code, shape: copy?.location.shape, reference }
}
