import { OAuthResolverError, OAuthResponseError } from '@atproto/oauth-client-node'
import { causeChain, findSignetError, SignetError } from '#lib/platform/errors.ts'

/** Words whatever the OAuth library threw while it dealt with the server at `url`. */
export function explainOAuthFailure(cause: unknown, url: string): SignetError {
  const known = findSignetError(cause)
  if (known) return known

  const { host } = new URL(url)
  const chain = causeChain(cause)
  const refusal = chain.find((link) => link instanceof OAuthResponseError)
  if (refusal) {
    const detail = (refusal.errorDescription ?? refusal.error ?? String(refusal.status)).slice(
      0,
      300,
    )
    return new SignetError('SignInRefused', { host, detail }, { cause })
  }
  const isDiscovery = chain.some((link) => link instanceof OAuthResolverError)
  return new SignetError(isDiscovery ? 'NotAnAuthServer' : 'BadAnswer', { host }, { cause })
}
