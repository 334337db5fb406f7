import { z } from 'zod'
import type { Directory } from '#lib/network/directory/directory.ts'
import type { Config } from '#lib/platform/config/config.ts'
import { hasCode, isExpected } from '#lib/platform/errors.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'
import type { Attempt, AttemptStore } from './attempts.ts'
import { authorize } from './authorize.ts'
import type { OAuthClients } from './oauth-clients.ts'
import { explainOAuthFailure } from './oauth-failure.ts'
import { DEFAULT_RETURN_TO, safeReturnTo } from './return-to.ts'
import type { ScopePolicy } from './scopes.ts'
import { parseSignInInput, type SignInTarget } from './sign-in-input.ts'

export const signInRequestSchema = z.object({
  input: z.string().default(''),
  prompt: z.enum(['login', 'create', 'consent', 'select_account']).nullish(),
  returnTo: z.string().nullish(),
})

export type SignInRequest = z.infer<typeof signInRequestSchema>

/** Gives the URL to send the browser to. `browser` is the value of its attempt cookie. */
export type StartSignIn = (
  request: SignInRequest,
  browser: string,
  stepUp?: Attempt['stepUp'],
) => Promise<URL>

interface Dependencies {
  config: Config
  clients: OAuthClients
  directory: Directory
  outbound: OutboundClient
  attempts: AttemptStore
  scopes: ScopePolicy
}

export function createStartSignIn({
  config,
  clients,
  directory,
  outbound,
  attempts,
  scopes,
}: Dependencies): StartSignIn {
  const { oauthResolver } = clients()

  async function findHost(target: SignInTarget) {
    const identity =
      'actor' in target ? await directory.resolve(target.actor, { fresh: true }) : undefined
    const server = identity?.pds ?? ('server' in target ? target.server : config.pdsUrl)
    // The library would turn an http server away by itself, with an error that names no reason.
    outbound.assertAllowed(new URL(server))
    try {
      const { metadata } = await oauthResolver.resolveFromService(server)
      return { target, metadata, subject: identity?.did ?? server }
    } catch (error) {
      throw explainOAuthFailure(error, server)
    }
  }

  /** When no reading works, the likeliest one's error is the one that explains it. */
  async function findFirstHost([target, ...others]: [SignInTarget, ...SignInTarget[]]) {
    try {
      return await findHost(target)
    } catch (error) {
      const isOtherKind = 'server' in target || hasCode(error, 'HandleNotFound', 'HandleUnchecked')
      if (!others[0] || !isOtherKind) throw error
      return findHost(others[0]).catch((second: unknown) => {
        throw isExpected(second) ? error : second
      })
    }
  }

  return async ({ input, prompt: wanted, returnTo: given }, browser, stepUp) => {
    const isPlainSignUp = wanted === 'create' && !input.trim()
    const { target, metadata, subject } = await findFirstHost(
      isPlainSignUp ? [{ server: config.pdsUrl }] : parseSignInInput(input),
    )
    const returnTo = safeReturnTo(given, config.publicUrl) ?? DEFAULT_RETURN_TO
    // With an email, a host must not fall back on whichever account this browser used last.
    const hoped = wanted ?? ('email' in target ? 'login' : undefined)
    // A host that cannot open its sign-up form directly still offers it on its first page.
    const prompt =
      hoped === 'create' && !metadata.prompt_values_supported?.includes(hoped) ? undefined : hoped

    const { url } = await authorize(
      { clients, scopes },
      {
        server: metadata,
        subject,
        prompt,
        isStepUp: stepUp !== undefined,
        save: (state, begun) => attempts.save(state, browser, { ...begun, returnTo, stepUp }),
      },
    )

    // Passwordless hosts read these from the browser's URL, and refuse an email in the pushed request.
    if ('email' in target) url.searchParams.set('login_hint', target.email)
    if (prompt === 'login') url.searchParams.set('prompt', prompt)
    return url
  }
}
