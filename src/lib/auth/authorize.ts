import { OAuthResponseError, type AuthorizeOptions } from '@atproto/oauth-client-node'
import type { Attempt } from './attempts.ts'
import type { OAuthClients } from './oauth-clients.ts'
import { explainOAuthFailure } from './oauth-failure.ts'
import type { AuthServer, ScopePolicy, ScopeRequest } from './scopes.ts'

interface Authorization {
  server: AuthServer
  /** The account's DID, or the address of its host. */
  subject: string
  prompt?: AuthorizeOptions['prompt']
  isStepUp?: boolean
  /** Keeps what the callback will need. */
  save?: (state: string, begun: Pick<Attempt, 'oauth' | 'clientId'>) => Promise<void>
}

/** Pushes an authorization request as the client that the server can take, and gives the browser's URL. */
export async function authorize(
  { clients, scopes }: { clients: OAuthClients; scopes: ScopePolicy },
  { server, subject, prompt, isStepUp = false, save }: Authorization,
): Promise<{ url: URL; scope: string }> {
  async function push({ client, scope }: ScopeRequest) {
    const clientId = clients.metadata[client].client_id
    const url = await clients({
      clientId,
      stateStore: { set: (state, oauth) => save?.(state, { oauth, clientId }) },
    }).authorize(subject, { prompt, scope })
    return { url, scope }
  }

  try {
    return await push(scopes.requestFor(server, isStepUp)).catch((error: unknown) => {
      if (!knowsOnlyTransitionScopes(server, error)) throw error
      return push(scopes.transitionRequestFor(server, isStepUp))
    })
  } catch (error) {
    throw explainOAuthFailure(error, server.issuer)
  }
}

/**
 * Old and new hosts list the same scopes, so only this refusal tells them apart. No other counts,
 * because transition scopes reach much further than granular ones.
 */
function knowsOnlyTransitionScopes({ scopes_supported = [] }: AuthServer, error: unknown): boolean {
  return (
    scopes_supported.includes('transition:generic') &&
    error instanceof OAuthResponseError &&
    error.error === 'invalid_client_metadata' &&
    /^Unsupported scope "(?!transition:)/.test(error.errorDescription ?? '')
  )
}
