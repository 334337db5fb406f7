import { factsNamedIn } from './check-rule.ts'
import type { Rule } from './operation.ts'

export type Caution = 'unprovenSupporter' | 'noBroker'

/** Ways in which a valid rule is unlikely to do what its author meant. */
export function cautionsFor(rule: Rule, brokerDid: string | undefined): Caution[] {
  const named = factsNamedIn(rule)
  if (named.includes('brokerProof')) return brokerDid ? [] : ['noBroker']
  return named.includes('supporter') && !named.includes('supporterProof')
    ? ['unprovenSupporter']
    : []
}
