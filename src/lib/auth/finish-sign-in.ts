import type { AtprotoDid } from '@atproto/did'
import type { NodeSavedSession } from '@atproto/oauth-client-node'
import type { Directory } from '#lib/network/directory/directory.ts'
import { SignetError } from '#lib/platform/errors.ts'
import type { Log } from '#lib/platform/log.ts'
import { digest, randomToken } from '#lib/platform/tokens.ts'
import type { Attempt } from './attempts.ts'
import { parseGrant, stepUpIdOf, type GrantStore } from './grants.ts'
import type { OAuthClients } from './oauth-clients.ts'
import { explainOAuthFailure } from './oauth-failure.ts'

/** Trades the host's answer for a grant, and gives the new session cookie's value and its account. */
export type FinishSignIn = (
  attempt: Attempt,
  answer: URLSearchParams,
  userAgent: string,
) => Promise<{ cookie: string; did: AtprotoDid }>

interface Dependencies {
  clients: OAuthClients
  directory: Directory
  grants: GrantStore
  log: Log
}

export function createFinishSignIn({
  clients,
  directory,
  grants,
  log,
}: Dependencies): FinishSignIn {
  return async (attempt, answer, userAgent) => {
    const { oauth, stepUp, clientId = clients.metadata.former.client_id } = attempt
    const { host } = new URL(oauth.iss)
    const refusal = answer.get('error')
    if (refusal === 'access_denied') throw new SignetError('SignInDeclined', { host })
    if (refusal) {
      const detail = (answer.get('error_description') ?? refusal).slice(0, 300)
      throw new SignetError('SignInRefused', { host, detail })
    }

    const cookie = randomToken()
    // The library revokes the new tokens if this throws, so none outlives a failed sign-in.
    async function keep(_did: string, granted: NodeSavedSession) {
      const did = granted.tokenSet.sub
      if (stepUp && stepUp.did !== did) throw new SignetError('StepUpOtherAccount')
      const { handle } = await directory.resolve({ did })
      const now = Date.now()
      await grants.add(
        parseGrant({
          ...granted,
          id: stepUp ? stepUpIdOf(stepUp.sessionId) : digest(cookie),
          handle,
          userAgent: userAgent.slice(0, 512),
          createdAt: now,
          refreshedAt: now,
          clientId,
        }),
      )
      log.info({ did }, stepUp ? 'stepped up' : 'signed in')
    }

    // This client sees no earlier session of the account, so it leaves other browsers' grants alone.
    const client = clients({
      clientId,
      stateStore: { get: () => oauth },
      sessionStore: { set: keep },
    })
    try {
      return { cookie, did: (await client.callback(answer)).session.did }
    } catch (error) {
      throw explainOAuthFailure(error, oauth.iss)
    }
  }
}
