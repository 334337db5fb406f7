import { schemas } from '@hypercerts-org/lexicon/lexicons'
import { CONTRACT_PROOF, KEY_PROOF } from '#lib/wallet/collections.ts'
import membership from '../../../public/lexicons/app.certified.actor.membership.json' with { type: 'json' }
import contractProof from '../../../public/lexicons/dev.signet.link.json' with { type: 'json' }
import olderLink from '../../../public/lexicons/org.impactindexer.link.attestation.json' with { type: 'json' }

interface Lexicon {
  id: string
  defs: Record<string, { type: string }>
}

/** The Hypercerts package's lexicons, and those that Signet ships because the package lacks them. */
export const LEXICONS = [...schemas, membership, contractProof, olderLink].map(prepare)

/**
 * The package writes references as `lex:<nsid>`, and the validator reads only `<nsid>#<name>`.
 * An open union passes a variant that it does not list unchecked, so Signet's own is added.
 */
function prepare(document: object): Lexicon {
  return JSON.parse(JSON.stringify(document), (key, value: unknown) => {
    if (key === 'refs' && Array.isArray(value) && value.includes(KEY_PROOF)) {
      return [...(value as string[]), CONTRACT_PROOF]
    }
    if (typeof value !== 'string' || !value.startsWith('lex:')) return value
    return value.slice('lex:'.length) + (value.includes('#') ? '' : '#main')
  }) as Lexicon
}
