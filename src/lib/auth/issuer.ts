import { JoseKey, OAuthResponseError } from '@atproto/oauth-client-node'
import { SignetError } from '#lib/platform/errors.ts'
import type { Log } from '#lib/platform/log.ts'
import { parseGrant, type Grant } from './grants.ts'
import type { ClientUse, OAuthClients } from './oauth-clients.ts'
import { explainOAuthFailure } from './oauth-failure.ts'

export type Renewal =
  | { grant: Grant }
  | { ended: 'no refresh token' | 'client changed' | 'account moved' | 'refused by the host' }

/** What Signet asks of the server that issued a grant. An outage ends nothing. */
export interface Issuer {
  renew(grant: Grant): Promise<Renewal>
  /** False when the host could not be told. */
  revoke(grant: Grant): Promise<boolean>
}

export function createIssuer(clients: OAuthClients, log: Log): Issuer {
  const current = clients()

  async function agentFor({ clientId, tokenSet, authMethod, dpopJwk }: Grant, use?: ClientUse) {
    const dpopKey = await JoseKey.fromJWK(dpopJwk)
    return clients({ ...use, clientId }).serverFactory.fromIssuer(tokenSet.iss, authMethod, dpopKey)
  }

  /** A host ties a grant to the client's id and to the key, or lack of one, that it signed in with. */
  function isOurs({ clientId, authMethod }: Grant): boolean {
    const isSameClient = Object.values(clients.metadata).some(
      ({ client_id: ownId }) =>
        clientId === ownId || [clientId, ownId].every((id) => id.startsWith('http:')),
    )
    const hasKey =
      authMethod.method === 'none' ? !current.keyset : current.keyset?.has(authMethod.kid)
    return isSameClient && !!hasKey
  }

  return {
    async renew(grant) {
      const { tokenSet } = grant
      if (!tokenSet.refresh_token) return { ended: 'no refresh token' }
      if (!isOurs(grant)) return { ended: 'client changed' }
      try {
        // Asked before the old host is, because an account often moves when that host is gone.
        const home = await current.oauthResolver.resolveFromIdentity(tokenSet.sub, {
          noCache: true,
        })
        if (home.metadata.issuer !== tokenSet.iss) return { ended: 'account moved' }

        const agent = await agentFor(grant, { isRefresh: true })
        const renewed = await agent.refresh(tokenSet)
        return { grant: parseGrant({ ...grant, tokenSet: renewed, refreshedAt: Date.now() }) }
      } catch (error) {
        const isRefused = error instanceof OAuthResponseError && error.error === 'invalid_grant'
        if (isRefused) return { ended: 'refused by the host' }
        const failure = explainOAuthFailure(error, tokenSet.iss)
        if (failure.status === 429 || failure.status === 503) throw failure
        // Neither an outage nor a clear end: the session is kept, and the person told the way out.
        throw new SignetError(
          'RenewalFailed',
          { host: new URL(tokenSet.iss).host },
          { cause: failure },
        )
      }
    },

    async revoke(grant) {
      const { refresh_token, access_token, iss, sub: did } = grant.tokenSet
      try {
        // The agent's own `revoke` hides a failure, and the person is told of one.
        const agent = await agentFor(grant)
        await agent.request('revocation', { token: refresh_token ?? access_token })
        return true
      } catch (error) {
        log.warn({ error: explainOAuthFailure(error, iss), did }, 'grant not revoked')
        return false
      }
    },
  }
}
