import { z } from 'zod'
import { asWebUrl } from '#lib/core/identity/web-url.ts'
import { hasCode, outageCode, PdsError } from '#lib/platform/errors.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'
import {
  callWithoutToken,
  decodeAnswer,
  parseAnswer,
  toFailure,
} from '#lib/platform/outbound/xrpc.ts'

/** The server that makes a PDS's accounts and gives out their handles: its entryway, or else itself. */
export interface AccountHost {
  url: string
  /** The endings of its handles, each with its leading dot. */
  domains: string[]
  needsInviteCode: boolean
  needsPhoneVerification: boolean
}

/** A session knows its issuer. Without one, the PDS is asked for it. */
export interface PdsAddress {
  pds: string
  issuer?: string
}

const BOUNDS = { maxBytes: 256 * 1024, timeoutMs: 10_000 }

const serverSchema = z.object({
  availableUserDomains: z.array(z.string()),
  inviteCodeRequired: z.boolean().catch(false),
  phoneVerificationRequired: z.boolean().catch(false),
})
const resourceSchema = z.object({ authorization_servers: z.array(z.string()) })

/** A PDS behind an entryway names endings of its own, under which nobody can have a handle. */
export async function describeAccountHost(
  outbound: OutboundClient,
  { pds, issuer }: PdsAddress,
): Promise<AccountHost> {
  const entryway = asWebUrl(issuer ?? (await findIssuer(outbound, pds)) ?? pds)?.origin ?? pds
  try {
    return await describe(outbound, entryway)
  } catch (error) {
    // A server that only signs people in has no such method, and leaves the handles to the PDS.
    if (entryway === pds || !lacksMethod(error)) throw error
    return describe(outbound, pds)
  }
}

function lacksMethod(error: unknown): boolean {
  if (error instanceof PdsError) return error.status === 501 || !outageCode(error.status)
  return hasCode(error, 'BadAnswer')
}

/** An entryway itself names none, since it is no resource server. */
async function findIssuer(outbound: OutboundClient, pds: string): Promise<string | undefined> {
  const url = new URL('/.well-known/oauth-protected-resource', pds)
  const answer = await outbound.request(url, {}, BOUNDS)
  if (outageCode(answer.status)) throw toFailure(answer)
  return resourceSchema.safeParse(decodeAnswer(answer)).data?.authorization_servers[0]
}

async function describe(outbound: OutboundClient, url: string): Promise<AccountHost> {
  const answer = await callWithoutToken(outbound, url, {
    nsid: 'com.atproto.server.describeServer',
  })
  const server = parseAnswer(serverSchema, answer)
  return {
    url,
    domains: server.availableUserDomains.map((domain) => domain.replace(/^\.?/, '.')),
    needsInviteCode: server.inviteCodeRequired,
    needsPhoneVerification: server.phoneVerificationRequired,
  }
}
