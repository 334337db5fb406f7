import { isAtprotoDid } from '@atproto/did'
import { isValidHandle } from '@atproto/syntax'
import { parseUrl } from '../encoding/parse-url.ts'
import type { AtprotoDid } from './atproto-did.ts'

/** An account, named by its DID or by its handle in lower case. */
export type Actor = { did: AtprotoDid } | { handle: string }

/**
 * Reads a handle, a did:plc or a did:web exactly as the protocol writes it. Any other text gives
 * `undefined`. For text that a person typed, use `parseTypedActor`.
 *
 * @see https://atproto.com/specs/handle#handle-identifier-syntax
 * @see https://atproto.com/specs/did#blessed-did-methods
 * @example
 * import { parseActor } from 'signet-verify/identity'
 *
 * console.log(parseActor('Example.org')) // { handle: 'example.org' }
 * console.log(parseActor('did:web:example.org')) // { did: 'did:web:example.org' }
 */
export function parseActor(text: string): Actor | undefined {
  if (isAtprotoDid(text)) return { did: text }
  return isValidHandle(text) ? { handle: text.toLowerCase() } : undefined
}

/** Undoes what keyboards, chat apps and word processors add around a pasted name. */
export function tidyPasted(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/^[\s"'`<(«“‘]+|[\s"'`>)»”’.,;]+$/g, '')
}

/**
 * Reads a handle or a DID as a person types or pastes it: with an at sign, quotes, `at://` or
 * accented letters. Text that holds neither gives `undefined`.
 *
 * @example
 * import { parseTypedActor } from 'signet-verify/identity'
 *
 * console.log(parseTypedActor('@Example.org ')) // { handle: 'example.org' }
 * console.log(parseTypedActor('bücher.test')) // { handle: 'xn--bcher-kva.test' }
 */
export function parseTypedActor(text: string): Actor | undefined {
  const name = tidyPasted(text)
    .replace(/^at:\/\/([^/]+).*/is, '$1')
    .replace(/^@\s*|\/$/g, '')
  if (/^did:plc:/i.test(name)) return parseActor(name.toLowerCase())
  // A did:web escapes the colon before its port, but one taken from a URL may have it decoded.
  const web = /^did:web:([^:%]+)(?:(?::|%3A)(\d+))?$/i.exec(name.toLowerCase())
  if (web) return parseActor(`did:web:${web.slice(1).filter(Boolean).join('%3A')}`)
  if (/[\s/\\:@?#%]/.test(name)) return undefined
  // The URL parser is the one IDNA encoder that browsers and Node share. Some versions of it refuse
  // a valid handle whose `xn--` label is not Punycode, so it gets only what needs encoding.
  return parseActor(name) ?? parseActor(parseUrl(`https://${name}`)?.hostname ?? '')
}

/** Reads one segment of a URL's path. It is first tried undecoded, since a did:web has escapes. */
export function parseActorInUrl(segment: string): Actor | undefined {
  const asWritten = parseTypedActor(segment)
  if (asWritten) return asWritten
  try {
    return parseTypedActor(decodeURIComponent(segment))
  } catch (error) {
    if (error instanceof URIError) return undefined
    throw error
  }
}

/** Apps write a person's page as `/profile/<actor>`, `/@<handle>`, `/at://<actor>` or `/<did>`. */
export function actorInLink(link: string): Actor | undefined {
  const segment = /\/(?:profile\/|at:?\/+|(?=@|did(?::|%3A)))([^/?#]+)/i.exec(link)?.[1]
  return segment ? parseActorInUrl(segment) : undefined
}
