import { applyChanges, writingIndex } from '#lib/index/store/apply.ts'
import { toBlueskyProfileRow } from '#lib/index/store/bluesky-profiles.ts'
import { recordEvent } from '#lib/index/streams/json-events.ts'
import { toIndexRow } from '#lib/index/to-row.ts'

export const apply = ({ db }, ...changes) => writingIndex(db, (tx) => applyChanges(tx, changes))

/** What the indexer makes of an event from `put`, `edit` or `erase`. */
export function toChange({ deps, services }, { did, commit }) {
  const event = recordEvent(did, commit.operation, commit)
  const rowDeps = { config: deps.config, catalog: services.indexer.catalog }
  return toBlueskyProfileRow(event) ?? toIndexRow(rowDeps, event).row
}

/** Writes such events to an index from `openIndex` with no stream in between, and gives them back. */
export async function store(index, ...events) {
  await apply(index, ...events.map((event) => toChange(index, event)))
  return events
}
