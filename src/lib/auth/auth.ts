import type { Directory } from '#lib/network/directory/directory.ts'
import type { Config } from '#lib/platform/config/config.ts'
import { defineCookie, type Cookie } from '#lib/platform/http/cookie.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'
import type { Log } from '#lib/platform/log.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'
import type { Sealer } from '#lib/platform/sealer.ts'
import { ATTEMPT_LIFE_SECONDS, createAttemptStore, type AttemptStore } from './attempts.ts'
import { createConfirmations } from './confirmations.ts'
import { createDpopSender, createNonceCache } from './dpop.ts'
import { createFinishSignIn, type FinishSignIn } from './finish-sign-in.ts'
import { createGrantStore } from './grants.ts'
import { createIssuer } from './issuer.ts'
import { createOAuthClients } from './oauth-clients.ts'
import { createRefresher, type Refresher } from './refresh.ts'
import { createScopePolicy, type ClientName, type ScopePolicy } from './scopes.ts'
import { createSessions, type Sessions } from './sessions.ts'
import { createStartSignIn, type StartSignIn } from './start-sign-in.ts'
import { createStepUps, type StepUps } from './step-up.ts'

interface Dependencies {
  config: Config
  kv: KeyValueStore
  sealer: Sealer
  directory: Directory
  outbound: OutboundClient
  log: Log
}

/** The OAuth client, and the sessions that it makes. */
export interface Auth {
  clientMetadata: Record<ClientName, object>
  jwks: object
  scopes: ScopePolicy
  attempts: AttemptStore
  startSignIn: StartSignIn
  finishSignIn: FinishSignIn
  sessions: Sessions
  stepUps: StepUps
  sessionCookie: Cookie
  attemptCookie: Cookie
  failureCookie: Cookie
  /** Waits for the refreshes under way, before the process exits. */
  settle: Refresher['settle']
}

/** The most that browsers allow. The stored grant decides when a session really ends. */
const SESSION_COOKIE_SECONDS = 400 * 24 * 60 * 60

/** `serviceMethods` are those of other services, for which Signet gets tokens in a person's name. */
export async function createAuth(
  { config, kv, sealer, directory, outbound, log }: Dependencies,
  serviceMethods: string[] = [],
): Promise<Auth> {
  const scopes = createScopePolicy(config.transitionScopeHosts, serviceMethods)
  const nonces = createNonceCache()
  const clients = await createOAuthClients({
    config,
    declaredScopes: scopes.declared,
    directory,
    outbound,
    nonces,
  })
  const attempts = createAttemptStore(kv, sealer)
  const grants = createGrantStore(kv, sealer)
  const issuer = createIssuer(clients, log)
  const { refresh, settle } = createRefresher({ kv, grants, issuer, log })
  const send = createDpopSender(outbound, nonces)
  const confirmations = createConfirmations()
  const stepUps = createStepUps({ grants, directory, send, refresh, confirmations, issuer })

  return {
    clientMetadata: clients.metadata,
    jwks: clients().jwks,
    scopes,
    attempts,
    settle,
    stepUps,
    sessionCookie: defineCookie('signet_session', SESSION_COOKIE_SECONDS, !config.isLoopback),
    attemptCookie: defineCookie('signet_attempt', ATTEMPT_LIFE_SECONDS, !config.isLoopback),
    failureCookie: defineCookie('signet_failure', 60, !config.isLoopback),
    startSignIn: createStartSignIn({ config, clients, directory, outbound, attempts, scopes }),
    finishSignIn: createFinishSignIn({ clients, directory, grants, log }),
    sessions: createSessions({
      grants,
      directory,
      send,
      refresh,
      confirmations,
      issuer,
      stepUps,
      log,
    }),
  }
}
