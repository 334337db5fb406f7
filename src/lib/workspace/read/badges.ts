import type { AtprotoDid } from '@atproto/did'
import { BADGE, BADGE_AWARD } from '#lib/records/collections.ts'
import { objectIn, refIn } from '../values.ts'
import { listAnswers, recipientOf, stanceOn } from './answers.ts'
import type { FoundRecord, Loader } from './loader.ts'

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
  loader: Loader,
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

/** The badges that an account has accepted, from issuers whom their definitions allow. */
export async function listBadges(loader: Loader, did: AtprotoDid): Promise<Badge[]> {
  const answers = await listAnswers(loader, did, BADGE_AWARD)
  const latest = [...Map.groupBy(answers, ({ subject }) => subject.uri).values()].flatMap((all) =>
    all.slice(0, 1),
  )

  const badges = latest
    .filter(({ isYes }) => isYes)
    .slice(0, MAX_BADGES)
    .map(async (answer) => {
      const award = (await loader.follow(answer.subject)).found
      if (
        award?.collection !== BADGE_AWARD ||
        recipientOf(award) !== did ||
        stanceOn(award, answer) !== 'yes'
      ) {
        return []
      }
      const badge = await badgeOf(loader, award)
      return typeof badge === 'string' ? [] : badge
    })
  return (await Promise.all(badges)).flat()
}
