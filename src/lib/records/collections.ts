import { LEXICONS } from './lexicons.ts'

export const CERTIFIED_PROFILE = 'app.certified.actor.profile'
export const ORGANIZATION = 'app.certified.actor.organization'
export const MEMBERSHIP = 'app.certified.actor.membership'
export const LOCATION = 'app.certified.location'
export const BLUESKY_PROFILE = 'app.bsky.actor.profile'

/** Every record type that has a lexicon here. A package upgrade extends the list by itself. */
export const WRITABLE_COLLECTIONS: readonly string[] = LEXICONS.filter(
  ({ defs }) => defs.main?.type === 'record',
)
  .map(({ id }) => id)
  .sort()

export const READABLE_COLLECTIONS: readonly string[] = [...WRITABLE_COLLECTIONS, BLUESKY_PROFILE]
