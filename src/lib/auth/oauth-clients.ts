import { hash, randomBytes } from 'node:crypto'
import { SimpleStoreMemory } from '@atproto-labs/simple-store-memory'
import { isAtprotoDid } from '@atproto/did'
import {
  JoseKey,
  NodeOAuthClient,
  requestLocalLock,
  type NodeOAuthClientOptions,
  type NodeSavedSessionStore,
  type NodeSavedStateStore,
} from '@atproto/oauth-client-node'
import { calculateJwkThumbprint } from 'jose'
import type { Directory } from '#lib/network/directory/directory.ts'
import type { Config } from '#lib/platform/config/config.ts'
import { SignetError } from '#lib/platform/errors.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'
import { failOnOutage } from '#lib/platform/outbound/outage.ts'
import { buildClientMetadata } from './client-metadata.ts'
import type { NonceCache } from './dpop.ts'
import type { ClientName, ScopePolicy } from './scopes.ts'

export interface ClientUse {
  stateStore?: Partial<NodeSavedStateStore>
  sessionStore?: Partial<NodeSavedSessionStore>
  /** The id that a grant or a sign-in is tied to. A loopback client's id changes with its scopes. */
  clientId?: string
  /** For a refresh, whose answer is the only copy of the new tokens, and is worth a long wait. */
  isRefresh?: boolean
}

/**
 * The library keeps one session per DID, and Signet one per browser. So each use gets a light
 * client with stores of its own, and all of them share the caches.
 */
export interface OAuthClients {
  (use?: ClientUse): NodeOAuthClient
  /** The document that each client id leads to. */
  metadata: Record<ClientName, NodeOAuthClient['clientMetadata']>
}

interface Dependencies {
  config: Config
  declaredScopes: ScopePolicy['declared']
  directory: Directory
  outbound: OutboundClient
  nonces: NonceCache
}

const BOUNDS = { maxBytes: 256 * 1024, timeoutMs: 10_000 }
const REFRESH_BOUNDS = { ...BOUNDS, timeoutMs: 45_000 }
const METADATA_CACHE = { max: 1000, ttl: 60_000 }
const EMPTY_STORE = { get: () => undefined, set: () => undefined, del: () => undefined }

export async function createOAuthClients(deps: Dependencies): Promise<OAuthClients> {
  const { config, directory } = deps
  const describe = (name: ClientName) =>
    buildClientMetadata(config, name, deps.declaredScopes[name])
  const main = describe('main')
  const keyset = main.jwks_uri ? await Promise.all(config.clientKeys.map(toClientKey)) : undefined

  const shared = {
    keyset,
    allowHttp: config.sandbox !== undefined,
    dpopNonceCache: deps.nonces,
    authorizationServerMetadataCache: new SimpleStoreMemory(METADATA_CACHE),
    protectedResourceMetadataCache: new SimpleStoreMemory(METADATA_CACHE),
    // Never asked, since `identityResolver` is given. Left out, each client would build its own.
    handleResolver: config.pdsUrl,
    identityResolver: {
      async resolve(did, options) {
        if (!isAtprotoDid(did)) throw new SignetError('InvalidActor', { actor: did })
        const fresh = options?.noCache
        const didDoc = await directory.document(did, { fresh })
        // The handle is only a hint for the host's sign-in form; the uncached checks need none.
        const handle = fresh ? null : (await directory.resolve({ did })).handle
        return { did, didDoc: { ...didDoc, id: did }, handle: handle ?? 'handle.invalid' }
      },
    },
    runtimeImplementation: {
      // Refreshing, and so the lock across processes, is in refresh.ts.
      requestLock: requestLocalLock,
      // Every host must take ES256. The library would pick ES256K, which WebCrypto lacks.
      createKey: () => JoseKey.generate(['ES256']),
      getRandomValues: randomBytes,
      digest: (bytes, { name }) => hash(name, bytes, 'buffer'),
    },
  } satisfies Partial<NodeOAuthClientOptions>

  const build = (use: ClientUse = {}, metadata = main) =>
    new NodeOAuthClient({
      ...shared,
      fetch: failOnOutage(deps.outbound.asFetch(use.isRefresh ? REFRESH_BOUNDS : BOUNDS)),
      clientMetadata: { ...metadata, client_id: use.clientId ?? metadata.client_id },
      stateStore: { ...EMPTY_STORE, ...use.stateStore },
      sessionStore: { ...EMPTY_STORE, ...use.sessionStore },
    })
  // The library checks a document, and fills in its defaults.
  const complete = (name: ClientName) => build({}, describe(name)).clientMetadata

  return Object.assign((use?: ClientUse) => build(use), {
    metadata: {
      main: complete('main'),
      transition: complete('transition'),
      transitionWithoutEmail: complete('transitionWithoutEmail'),
      former: complete('former'),
    },
  })
}

/** A grant is tied to the key's id, so without a given one it must follow from the key itself. */
async function toClientKey(jwk: Config['clientKeys'][number]): Promise<JoseKey> {
  return JoseKey.fromJWK({
    ...jwk,
    alg: 'ES256',
    kid: jwk.kid ?? (await calculateJwkThumbprint(jwk)),
  })
}
