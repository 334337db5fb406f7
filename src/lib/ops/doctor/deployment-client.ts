import { isDeepStrictEqual } from 'node:util'
import { authorize } from '#lib/auth/authorize.ts'
import { createNonceCache } from '#lib/auth/dpop.ts'
import { createOAuthClients } from '#lib/auth/oauth-clients.ts'
import { explainOAuthFailure } from '#lib/auth/oauth-failure.ts'
import { createScopePolicy } from '#lib/auth/scopes.ts'
import { outsideMethods } from '#lib/features/groups/names.ts'
import { createDirectory } from '#lib/network/directory/directory.ts'
import type { Config } from '#lib/platform/config/config.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'
import { fetchDocument } from './fetch-document.ts'
import { pass, skipped, trying, violation } from './row.ts'

const SERVE_FIX =
  'Have PUBLIC_URL serve /oauth-client-metadata.json and /.well-known/ from Signet, with no redirect or sign-in in front, and restart it with these settings.'

/** `own` reaches the deployment at its public address, and `outbound` everything else. */
export async function checkClient(
  config: Config,
  { own, outbound }: Record<'own' | 'outbound', OutboundClient>,
) {
  const scopes = createScopePolicy(config.transitionScopeHosts, outsideMethods(config))
  const plc = { url: config.plcUrl, outbound }
  const clients = await createOAuthClients({
    config,
    declaredScopes: scopes.declared,
    // The library asks for one, and has no use for it when it is given a server.
    directory: createDirectory({ outbound, plc, resolveTxt: () => Promise.resolve([]) }),
    outbound,
    nonces: createNonceCache(),
  })
  const client = clients()
  const { jwks_uri: keysUrl } = client.clientMetadata

  async function isServed(url: string, wanted: unknown): Promise<boolean> {
    return isDeepStrictEqual(
      await fetchDocument(own, new URL(url)),
      JSON.parse(JSON.stringify(wanted)),
    )
  }

  const clientMetadata = await trying(async () => {
    if (config.isLoopback) return skipped('On loopback, the client id carries the metadata.')
    for (const document of Object.values(clients.metadata)) {
      if (!(await isServed(document.client_id, document))) {
        return violation(`${document.client_id} differs from what these settings give.`, SERVE_FIX)
      }
    }
    if (keysUrl && !(await isServed(keysUrl, client.jwks))) {
      return violation(`${keysUrl} has other keys than these settings.`, SERVE_FIX)
    }
    return pass(`It is served as a ${keysUrl ? 'confidential' : 'public'} client's.`)
  }, SERVE_FIX)

  // Only a PDS can say how it judges a client. The request is never opened, and runs out by itself.
  const signIn = await trying(async () => {
    const { pdsUrl } = config
    outbound.assertAllowed(new URL(pdsUrl))
    const { metadata: server } = await client.oauthResolver
      .resolveFromService(pdsUrl)
      .catch((error: unknown) => {
        throw explainOAuthFailure(error, pdsUrl)
      })
    const { scope } = await authorize({ clients, scopes }, { server, subject: pdsUrl })
    const kind = scope.includes('transition:generic') ? 'transition' : 'granular'
    return pass(`${pdsUrl} accepts this client and its ${kind} scopes.`)
  }, 'Check PDS_URL, and that it can fetch the client metadata. If it refuses the scopes, list it in TRANSITION_SCOPE_HOSTS.')
  return { clientMetadata, signIn }
}
