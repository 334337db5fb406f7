import { objectIn } from '#lib/core/encoding/values.ts'
import { BETA_EVIDENCE, BETA_PROJECT, LOCATION, RENAMED_COLLECTIONS } from './collections.ts'
import { OLDER_FIELDS, upgradeFields } from './older-fields.ts'
import type { RecordValue } from './validator.ts'

/** What a collection's name said, and a field says now. */
const IMPLIED = new Map<string, RecordValue>([
  [BETA_PROJECT, { type: 'project' }],
  [BETA_EVIDENCE, { contentType: 'evidence' }],
])

/**
 * GainForest's apps label an uploaded boundary in degrees as a point in metres. Taken at their word,
 * every site would lie at 0° N, 0° E.
 */
function relabelSite(record: RecordValue): RecordValue {
  const { srs, locationType, location } = record
  const isSite =
    srs === 'https://epsg.io/3857' &&
    locationType === 'geojson-point' &&
    'blob' in objectIn(location)
  const labels = { srs: 'http://www.opengis.net/def/crs/OGC/1.3/CRS84', locationType: 'geojson' }
  return isSite ? { ...record, ...labels } : record
}

/** The address that a record has once it is upgraded, by which its old and its new one compare equal. */
export function currentUri(uri: string): string {
  return uri.replace(
    /^(at:\/\/[^/]+\/)([^/]+)/,
    (_all, repo: string, name: string) => repo + (RENAMED_COLLECTIONS.get(name) ?? name),
  )
}

/** A record as today's lexicons would have it. Nothing that it holds is dropped. */
export function modernize(
  stated: string,
  stored: RecordValue,
): { collection: string; record: RecordValue; isOlder: boolean } {
  const collection = RENAMED_COLLECTIONS.get(stated) ?? stated
  const older = OLDER_FIELDS.get(collection)
  const labelled = collection === LOCATION ? relabelSite(stored) : stored
  const upgraded = older ? upgradeFields(labelled, older) : labelled
  const isOlder = collection !== stated || upgraded !== stored
  return {
    collection,
    record: isOlder ? { ...IMPLIED.get(stated), ...upgraded, $type: collection } : stored,
    isOlder,
  }
}
