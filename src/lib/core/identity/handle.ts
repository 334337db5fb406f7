import { isAtprotoDid } from '@atproto/did'
import type { AtprotoDid } from './atproto-did.ts'

/** Each source returns an empty result if nothing is published, and throws if the lookup fails. */
export interface HandleSources {
  resolveTxt: (name: string) => Promise<string[]>
  fetchWellKnown: (url: URL) => Promise<string | undefined>
}

/**
 * What a lookup of a handle found. `unchecked` means that the lookup failed, or that the website
 * answered with something other than a DID.
 */
export type HandleFinding =
  | { status: 'found'; did: AtprotoDid }
  | { status: 'conflict'; dids: AtprotoDid[] }
  | { status: 'absent' }
  | { status: 'unchecked'; cause: unknown }

/** The finding of each method, and the `outcome` of both together. */
export interface HandleTrace {
  dns: HandleFinding
  https: HandleFinding
  outcome: HandleFinding
}

/**
 * Asks both DNS and HTTPS which DID a handle names. When they differ, DNS decides the outcome, and
 * DNS records that name several DIDs are a conflict. It does not throw, and it does not check that
 * the DID claims the handle in return: `claimedHandle` reads that claim.
 *
 * @see https://atproto.com/specs/handle#handle-resolution
 * @example
 * import { traceHandle } from 'signet-verify/identity'
 *
 * // Sample sources. Real ones query DNS and fetch the URL.
 * const { dns, https, outcome } = await traceHandle('example.org', {
 *   resolveTxt: async () => ['did=did:web:example.org'],
 *   fetchWellKnown: async () => 'did:web:example.com',
 * })
 * console.log(dns.status, https.status) // found found
 * console.log(outcome) // { status: 'found', did: 'did:web:example.org' }
 */
export async function traceHandle(handle: string, sources: HandleSources): Promise<HandleTrace> {
  const [dns, https] = await Promise.all([
    lookUpDids(async () => {
      const records = await sources.resolveTxt(`_atproto.${handle}`)
      return records.filter((text) => text.startsWith('did=')).map((text) => text.slice(4))
    }),
    lookUpDids(async () => {
      const text = await sources.fetchWellKnown(
        new URL(`https://${handle}/.well-known/atproto-did`),
      )
      if (text === undefined) return []
      const [line = ''] = text.trim().split('\n', 1)
      // A maintenance page or an empty body does not say that the handle names nobody.
      if (!isAtprotoDid(line.trim())) throw new Error(`${handle} did not answer with a DID`)
      return [line]
    }),
  ])
  const named = [dns, https].find(({ status }) => status === 'found' || status === 'conflict')
  const unchecked = [dns, https].find(({ status }) => status === 'unchecked')
  return { dns, https, outcome: named ?? unchecked ?? dns }
}

async function lookUpDids(read: () => Promise<string[]>): Promise<HandleFinding> {
  try {
    return toFinding((await read()).map((text) => text.trim()).filter(isAtprotoDid))
  } catch (cause) {
    return { status: 'unchecked', cause }
  }
}

function toFinding(claims: AtprotoDid[]): HandleFinding {
  const dids = [...new Set(claims)]
  if (dids.length > 1) return { status: 'conflict', dids }
  return dids[0] ? { status: 'found', did: dids[0] } : { status: 'absent' }
}
