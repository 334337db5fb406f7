import { sql } from 'kysely'
import { refIn, type Ref } from '#lib/core/encoding/values.ts'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import { topicsOf } from '#lib/network/lexicons/topics.ts'
import type { RecordValue } from '#lib/network/lexicons/validator.ts'
import type { IndexDependencies } from '../query/labels.ts'
import { isRecordShown, recordAt } from './terms.ts'

export interface PlacesAndTopics {
  places: Ref[]
  /** Topics that are given in words, and those that are tag records. */
  words: string[]
  tags: Ref[]
}

/** Of these few fields of one record. The lexicons allow more, but no real record comes near. */
const MAX_CHARACTERS = 20_000

const onceEach = <Item>(items: Item[], keyOf: (item: Item) => string) =>
  [...Map.groupBy(items, keyOf).values()].flatMap((same) => same.slice(0, 1))

/** What a project gathers from itself and its claims, in the order of `uris`. */
export async function findPlacesAndTopics(
  { db, config }: IndexDependencies,
  uris: string[],
): Promise<PlacesAndTopics> {
  const { rows } = await sql<{ fields: RecordValue }>`
    select fields from unnest(${uris.map(currentUri)}::text[]) with ordinality given (uri, place), lateral (
      select jsonb_build_object(
        'location', r.record -> 'location', 'locations', r.record -> 'locations',
        'workScope', r.record -> 'workScope', 'tags', r.record -> 'tags'
      ) as fields from ${recordAt(sql`given.uri`)} and ${isRecordShown(config.index.labelers)} limit 1
    ) own where length(fields::text) <= ${MAX_CHARACTERS} order by place`.execute(db)

  const records = rows.map(({ fields }) => fields)
  const topics = records.map(topicsOf)
  const places = records.flatMap(({ location, locations }) => [location, locations].flat())
  const byUri = ({ uri }: Ref) => currentUri(uri)
  return {
    places: onceEach(
      places.flatMap((place) => refIn(place) ?? []),
      byUri,
    ),
    words: onceEach(
      topics.flatMap(({ words }) => words),
      (word) => word.normalize().toLowerCase(),
    ),
    tags: onceEach(
      topics.flatMap(({ tags }) => tags),
      byUri,
    ),
  }
}
