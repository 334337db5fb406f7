import { z } from 'zod'
import { parseTypedActor } from '#lib/core/identity/actor.ts'
import type { AccountHost } from '#lib/network/directory/account-host.ts'
import { PdsError } from '#lib/platform/errors.ts'
import { callWithoutToken, parseAnswer } from '#lib/platform/outbound/xrpc.ts'
import type { AccountDependencies } from './dependencies.ts'

export type HandleStatus =
  | 'invalid'
  // For a new group, when its host would make no account:
  | 'closed'
  // Under one of the host's own domains:
  | 'badName'
  | 'available'
  | 'taken'
  | 'current'
  // On the person's own domain:
  | 'verified'
  | 'absent'
  | 'otherAccount'
  | 'conflict'
  | 'unchecked'

export interface HandleCheck {
  /** As the protocol writes it. Null when what was typed is no handle. */
  handle: string | null
  status: HandleStatus
}

/** An account on a host, or one that is yet to be made there. */
export interface HandleSeeker {
  host: AccountHost
  did?: string
}

type Dependencies = Pick<AccountDependencies, 'directory' | 'outbound'>

/** The reference PDS's rule for the part before its domain. */
const HOSTED_NAME = /^[a-z0-9-]{3,18}$/

export function readHandle(typed: string): HandleCheck['handle'] {
  const actor = parseTypedActor(typed.replace(/^\s*https?:\/\//i, ''))
  return actor && 'handle' in actor ? actor.handle : null
}

/** Whether the account could take this handle right now. Nothing here is cached. */
export async function checkHandle(
  deps: Dependencies,
  account: HandleSeeker,
  typed: string,
): Promise<HandleCheck> {
  const handle = readHandle(typed)
  if (!handle) return { handle, status: 'invalid' }

  const endings = account.host.domains.filter((domain) => handle.endsWith(domain))
  if (endings.length > 0) {
    const fits = endings.some((domain) => HOSTED_NAME.test(handle.slice(0, -domain.length)))
    return { handle, status: fits ? await checkHosted(deps, account, handle) : 'badName' }
  }

  const { outcome } = await deps.directory.traceHandle(handle, { fresh: true })
  if (outcome.status !== 'found') return { handle, status: outcome.status }
  return { handle, status: outcome.did === account.did ? 'verified' : 'otherAccount' }
}

async function checkHosted(
  { outbound }: Dependencies,
  account: HandleSeeker,
  handle: string,
): Promise<HandleStatus> {
  try {
    const call = { nsid: 'com.atproto.identity.resolveHandle', params: { handle } }
    const { did } = parseAnswer(
      z.object({ did: z.string() }),
      await callWithoutToken(outbound, account.host.url, call),
    )
    return did === account.did ? 'current' : 'taken'
  } catch (error) {
    if (error instanceof PdsError && error.status === 400) return 'available'
    throw error
  }
}
