import { z } from 'zod'
import { scopeAllows, type Ability } from '#lib/auth/scopes.ts'
import type { Session } from '#lib/auth/session.ts'
import { describeAccountHost } from '#lib/network/directory/account-host.ts'
import { isExpected } from '#lib/platform/errors.ts'
import { parseAnswer } from '#lib/platform/outbound/xrpc.ts'
import type { AccountDependencies } from './dependencies.ts'

const sessionSchema = z.object({
  handle: z.string(),
  email: z.string().optional(),
  emailConfirmed: z.boolean().optional(),
  active: z.boolean().default(true),
})

/** The account as its host sees it. The email is there only when that permission was granted. */
export async function loadAccount({ outbound, scopes }: AccountDependencies, session: Session) {
  const [answer, accountHost] = await Promise.all([
    session.account(),
    // Only the handle form needs these, so the rest of the account does not fail with them.
    describeAccountHost(outbound, session).catch((error: unknown) => {
      if (!isExpected(error)) throw error
    }),
  ])

  function accessTo(ability: Ability) {
    if (scopeAllows(session.scope, ability)) return 'granted'
    return scopes.isGrantable(session, ability) ? 'grantable' : 'hostOnly'
  }

  return {
    ...parseAnswer(sessionSchema, answer),
    did: session.did,
    pds: session.pds,
    host: new URL(session.issuer).host,
    access: {
      changeHandle: accessTo('changeHandle'),
      readEmail: accessTo('readEmail'),
      confirmEmail: accessTo('confirmEmail'),
    } as const,
    hostedDomains: accountHost?.domains,
    /** Where the host does what OAuth forbids an app to do. */
    hostPage: new URL('/account', session.issuer).href,
  }
}

export type HostedAccount = Awaited<ReturnType<typeof loadAccount>>
