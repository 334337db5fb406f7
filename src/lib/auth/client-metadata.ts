import type { OAuthClientMetadataInput } from '@atproto/oauth-client-node'
import type { Config } from '#lib/platform/config/config.ts'
import type { ClientName } from './scopes.ts'

const CALLBACK_PATH = '/oauth/callback'

/** A host ties a grant to its client's id, so none of these may ever move. */
const PATHS: Record<ClientName, string> = {
  // At this path alone, a consent screen shows the host's name in place of the whole id.
  main: '/oauth-client-metadata.json',
  transition: '/.well-known/oauth-client-metadata/transition',
  transitionWithoutEmail: '/.well-known/oauth-client-metadata/transition-without-email',
  former: '/.well-known/oauth-client-metadata',
}

export type ClientMetadata = OAuthClientMetadataInput & { client_id: string }

/**
 * A loopback client on http. On https a public client, or a confidential one when it has a key.
 * @see https://atproto.com/specs/oauth#client-id-metadata-document
 * @see https://atproto.com/specs/oauth#localhost-client-development
 */
export function buildClientMetadata(
  config: Config,
  name: ClientName,
  scope: string,
): ClientMetadata {
  const { publicUrl, links } = config
  const redirectUri = publicUrl + CALLBACK_PATH
  const common = {
    redirect_uris: [redirectUri],
    scope,
    response_types: ['code'],
    grant_types: ['authorization_code', 'refresh_token'],
    token_endpoint_auth_method: 'none',
    dpop_bound_access_tokens: true,
  } satisfies Partial<OAuthClientMetadataInput>

  if (config.isLoopback) {
    // Nobody can fetch this client's metadata, so its id carries it.
    const query = new URLSearchParams({ redirect_uri: redirectUri, scope })
    return {
      ...common,
      client_id: `http://localhost?${query.toString()}`,
      application_type: 'native',
    }
  }
  return {
    ...common,
    client_id: publicUrl + PATHS[name],
    application_type: 'web',
    client_name: 'Signet',
    client_uri: publicUrl,
    logo_uri: `${publicUrl}/icon.svg`,
    tos_uri: ifHttps(links.terms),
    policy_uri: ifHttps(links.privacy),
    ...(config.clientKeys.length > 0 && {
      token_endpoint_auth_method: 'private_key_jwt',
      token_endpoint_auth_signing_alg: 'ES256',
      jwks_uri: `${publicUrl}/.well-known/jwks.json`,
    }),
  }
}

/** A host refuses the whole document over one link of another kind. */
function ifHttps(link: string | undefined): string | undefined {
  return link?.startsWith('https:') ? link : undefined
}
