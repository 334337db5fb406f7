import { schemas } from '@hypercerts-org/lexicon/lexicons'

export const CERTIFIED_PROFILE = 'app.certified.actor.profile'
export const BLUESKY_PROFILE = 'app.bsky.actor.profile'

/** Every record type of the Hypercerts lexicons. A package upgrade extends the list by itself. */
export const WRITABLE_COLLECTIONS: readonly string[] = schemas
  .filter(({ defs }) => 'main' in defs && defs.main.type === 'record')
  .map(({ id }) => id)
  .sort()

export const READABLE_COLLECTIONS: readonly string[] = [...WRITABLE_COLLECTIONS, BLUESKY_PROFILE]
