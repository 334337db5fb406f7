import { createPrivateKey, type JsonWebKey } from 'node:crypto'

/**
 * Reads the OAuth client's P-256 key from PEM (PKCS#8 or SEC1) or JWK text, or gives `undefined`.
 * A PEM's line breaks may be written `\n` or lost altogether, as hosting dashboards do.
 */
export function parseClientKey(text: string): (JsonWebKey & { kid?: string }) | undefined {
  try {
    const given = text.startsWith('{') ? (JSON.parse(text) as JsonWebKey) : undefined
    const key = createPrivateKey(given ? { key: given, format: 'jwk' } : restorePem(text))
    const jwk = key.export({ format: 'jwk' })
    if (jwk.crv !== 'P-256') return undefined
    return typeof given?.kid === 'string' ? { ...jwk, kid: given.kid } : jwk
  } catch {
    // The parsers' messages quote the key, so the caller words the problem instead.
    return undefined
  }
}

function restorePem(text: string): string {
  const block = /-----BEGIN ((?:EC )?PRIVATE KEY)-----([^-]+)-----END/.exec(text)
  const [, label = '', body = ''] = block ?? []
  return `-----BEGIN ${label}-----\n${body.replace(/\\[rn]|\s/g, '')}\n-----END ${label}-----\n`
}
