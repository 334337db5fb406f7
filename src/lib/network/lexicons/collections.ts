import { LEXICONS } from './lexicons.ts'

export const CERTIFIED_PROFILE = 'app.certified.actor.profile'
export const ORGANIZATION = 'app.certified.actor.organization'
export const MEMBERSHIP = 'app.certified.actor.membership'
export const LOCATION = 'app.certified.location'
export const FOLLOW = 'app.certified.graph.follow'
export const ENTITY_FOLLOW = 'app.certified.graph.entityFollow'
export const BADGE = 'app.certified.badge.definition'
export const BADGE_AWARD = 'app.certified.badge.award'
export const BADGE_RESPONSE = 'app.certified.badge.response'
export const ACTIVITY = 'org.hypercerts.claim.activity'
export const CONTRIBUTOR = 'org.hypercerts.claim.contributorInformation'
export const COLLECTION = 'org.hypercerts.collection'
export const ACKNOWLEDGEMENT = 'org.hypercerts.context.acknowledgement'
export const ATTACHMENT = 'org.hypercerts.context.attachment'
export const EVALUATION = 'org.hypercerts.context.evaluation'
export const MEASUREMENT = 'org.hypercerts.context.measurement'
export const RECEIPT = 'org.hypercerts.funding.receipt'
export const TAG_COLLECTIONS = ['org.hypercerts.workscope.tag', 'org.hypercerts.vocab.tag']
export const BOARD = 'org.hyperboards.board'
export const BOARD_PROFILE = 'org.hyperboards.displayProfile'
export const BLUESKY_BLOCK = 'app.bsky.graph.block'
export const BLUESKY_PROFILE = 'app.bsky.actor.profile'

/** Every record type that has a lexicon here. A package upgrade extends the list by itself. */
export const WRITABLE_COLLECTIONS: readonly string[] = LEXICONS.filter(
  ({ defs }) => defs.main?.type === 'record',
)
  .map(({ id }) => id)
  .sort()

export const BETA_PROJECT = 'org.hypercerts.claim.project'
export const BETA_EVIDENCE = 'org.hypercerts.claim.evidence'

/** The names that only the betas of the lexicons' version 0.10 had, with today's. */
export const BETA_COLLECTIONS: ReadonlyMap<string, string> = new Map([
  ['org.hypercerts.claim.evaluation', EVALUATION],
  ['org.hypercerts.claim.measurement', MEASUREMENT],
  ['org.hypercerts.claim.attachment', ATTACHMENT],
  [BETA_EVIDENCE, ATTACHMENT],
  [BETA_PROJECT, COLLECTION],
])

/** Earlier names of collections, with today's. Their records are read, and deleted when upgraded. */
export const RENAMED_COLLECTIONS: ReadonlyMap<string, string> = new Map([
  ['org.hypercerts.claim.collection', COLLECTION],
  ['org.hypercerts.acknowledgement', ACKNOWLEDGEMENT],
  ...BETA_COLLECTIONS,
])

export const READABLE_COLLECTIONS: readonly string[] = [
  ...WRITABLE_COLLECTIONS,
  ...RENAMED_COLLECTIONS.keys(),
  BLUESKY_PROFILE,
]

export const SUPPORT_COLLECTIONS = {
  supporter: 'com.atprotofans.supporter',
  supporterProof: 'com.atprotofans.supporterProof',
  brokerProof: 'com.atprotofans.brokerProof',
}
