import type { AtprotoDid } from '@atproto/did'
import { objectIn, ownerOf, refIn } from '#lib/core/encoding/values.ts'
import { BADGE, BADGE_AWARD } from '#lib/network/lexicons/collections.ts'
import { isVersion, type FoundRecord } from '#lib/network/repo/found-record.ts'
import { listAcknowledgements, MAX_ACKNOWLEDGEMENTS, recipientOf } from './acknowledgements.ts'
import type { RecordLoader, SourceLoader } from './loader.ts'

export interface Badge {
  award: FoundRecord
  definition: FoundRecord
  /** Whether the definition was edited after the award. */
  isChanged: boolean
}

const MAX_BADGES = 40

/** With no list anyone may award it. A list that cannot be read allows nobody. */
export function mayIssue({ record: { allowedIssuers } }: FoundRecord, did: string): boolean {
  if (allowedIssuers === undefined) return true
  return (
    Array.isArray(allowedIssuers) && allowedIssuers.some((issuer) => objectIn(issuer).did === did)
  )
}

/** The badge behind an award, or why it does not count. */
export async function badgeOf(
  loader: RecordLoader,
  award: FoundRecord,
): Promise<Badge | 'noDefinition' | 'notAllowed' | 'unavailable'> {
  const ref = refIn(award.record.badge)
  if (!ref) return 'noDefinition'
  const { status, found: definition } = await loader.follow(ref)
  if (!definition) return status === 'gone' ? 'noDefinition' : 'unavailable'
  if (definition.collection !== BADGE) return 'noDefinition'
  return mayIssue(definition, award.did)
    ? { award, definition, isChanged: status === 'changed' }
    : 'notAllowed'
}

/**
 * The badges that an account has accepted, from issuers whom their definitions allow, and whether
 * any award could not be checked. A gate asks this of the repos, and does not take the index's word.
 */
export async function checkBadges(loader: SourceLoader, did: AtprotoDid, issuer?: string) {
  const answers = await listAcknowledgements(loader, did, BADGE_AWARD)
  const accepted = [...Map.groupBy(answers, ({ subject }) => subject.uri).values()]
    .flatMap((all) => all.slice(0, 1))
    .filter(({ isYes, subject }) => isYes && (!issuer || ownerOf(subject.uri) === issuer))

  const findings = await Promise.all(
    accepted.slice(0, MAX_BADGES).map(async (answer) => {
      const { status, found: award } = await loader.follow(answer.subject)
      if (!award) return status === 'gone' ? 'notHeld' : 'unavailable'
      const isHeld =
        award.collection === BADGE_AWARD &&
        recipientOf(award) === did &&
        isVersion(award, answer.subject.cid)
      return isHeld ? badgeOf(loader, award) : 'notHeld'
    }),
  )
  const isAllRead = answers.length < MAX_ACKNOWLEDGEMENTS && accepted.length <= MAX_BADGES
  return {
    badges: findings.filter((finding) => typeof finding !== 'string'),
    isComplete: isAllRead && !findings.includes('unavailable'),
  }
}
