import type { AtprotoDid } from '@atproto/did'
import { once } from '#lib/core/encoding/once.ts'
import { textIn } from '#lib/core/encoding/values.ts'
import { checkBadges } from '#lib/features/records/read/badges.ts'
import type { SourceLoader } from '#lib/features/records/read/loader.ts'
import { isExpected, isSignedOut } from '#lib/platform/errors.ts'
import type { FileDependencies } from '../dependencies.ts'
import type { Fact, FindFact } from '../rules/judge.ts'
import { ofNobody, type FactName } from '../rules/variables.ts'
import { findGroups, type Visitor } from './groups.ts'
import { findSupport } from './support.ts'

interface Question {
  owner: AtprotoDid
  /** Missing for someone who is not signed in. */
  visitor: Visitor | undefined
  /** All the facts that the rule names. */
  named: FactName[]
}

/** A withdrawn proof must shut the gate at once, so no record comes from a cache. */
const FRESH = { fresh: true }

const known = (value: unknown): Fact => ({ value, isComplete: true })

/** Looks facts up as they are asked for, each at most once. */
export function createFactFinder(
  deps: FileDependencies,
  { owner, visitor, named }: Question,
): FindFact {
  if (!visitor) return (name) => Promise.resolve(known(ofNobody(name)))

  const { did } = visitor
  const loader = deps.records.createSourceLoader(FRESH)
  const support = once(() => findSupport(deps, { did, creator: owner, named }))
  const finders: Record<FactName, (issuer?: string) => Fact | Promise<Fact>> = {
    authenticated: () => known(true),
    did: () => known(did),
    handle: () => findHandle(deps, did),
    supporter: async () => (await support(did)).supporter,
    supporterProof: async () => (await support(did)).supporterProof,
    brokerProof: async () => (await support(did)).brokerProof,
    groups: () => findGroups(deps, visitor, owner),
    badges: (issuer) => findBadges(loader, did, issuer),
    wallets: () => findWallets(deps, did),
  }

  async function find(name: FactName, issuer: string | undefined): Promise<Fact> {
    try {
      return await finders[name](issuer)
    } catch (error) {
      if (!isExpected(error) || isSignedOut(error)) throw error
      deps.log.warn({ error, fact: name }, 'fact not checked')
      return { value: undefined, isComplete: false }
    }
  }

  const asked = new Map<string, Promise<Fact>>()
  return (name, issuer) => {
    const key = [name, issuer].join(' ')
    const finding = asked.get(key) ?? find(name, issuer)
    asked.set(key, finding)
    return finding
  }
}

async function findHandle({ directory }: FileDependencies, did: AtprotoDid): Promise<Fact> {
  const { handle, claim } = await directory.resolve({ did }, FRESH)
  return { value: handle ?? undefined, isComplete: claim?.verdict !== 'unchecked' }
}

async function findBadges(loader: SourceLoader, did: AtprotoDid, issuer?: string): Promise<Fact> {
  const { badges, isComplete } = await checkBadges(loader, did, issuer)
  const value = badges.map(({ award, definition }) => ({
    issuer: award.did,
    badge: definition.uri,
    type: textIn(definition.record.badgeType),
  }))
  return { value, isComplete }
}

async function findWallets(deps: FileDependencies, did: AtprotoDid): Promise<Fact> {
  const { links, isPartial } = await deps.walletLinks.list(did, FRESH)
  const value = links
    .filter(({ verdict }) => verdict === 'valid')
    .map(({ address, chainId }) => ({ address: address?.toLowerCase(), chainId }))
  return { value, isComplete: !isPartial && links.every(({ verdict }) => verdict !== 'unchecked') }
}
