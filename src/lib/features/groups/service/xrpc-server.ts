import { claimedIssuer } from '#lib/auth/service-auth.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import { hasCode, isExpected, SignetError } from '#lib/platform/errors.ts'
import type { RateLimiter } from '#lib/platform/rate-limit.ts'
import { noteAccount } from '#lib/platform/request-context.ts'
import { digest } from '#lib/platform/tokens.ts'
import {
  authenticateCaller,
  authenticateMember,
  authenticateOperator,
  requireGroup,
  type Admission,
  type GroupServerDependencies,
} from './authenticate.ts'
import type { GroupMethod } from './method.ts'
import { methodNamed, METHODS } from './methods.ts'
import { assertVerb, readRequest, type HttpCall } from './read-request.ts'
import { runInGroup } from './run-in-group.ts'

export interface GroupXrpcRequest extends HttpCall {
  address: string
  /** Headers to add to the answer, whether it is a result or an error. */
  answerHeaders: Headers
}

/** The service as other programs reach it, at `/xrpc/<nsid>`. */
export type GroupXrpcServer = (nsid: string, call: GroupXrpcRequest) => Promise<unknown>

/** As the protocol's own service words them, since its clients look for these. */
const DEPRECATION = {
  deprecation: 'true',
  link: '<https://github.com/hypercerts-org/certified-group-service/issues/27>; rel="deprecation"',
}

const GUESSES = ['operator', 'unresolvedRepo', 'badKey', 'revokedKey', 'expiredKey']

export function createGroupXrpcServer(
  deps: GroupServerDependencies,
  limiter: RateLimiter,
): GroupXrpcServer {
  /**
   * Callers are counted by account, since a PDS proxies for all of its people from one address.
   * Failures are counted by address, and each issuer can spend only a little of that allowance.
   */
  async function admit<Found>(
    call: GroupXrpcRequest,
    authenticate: () => Found | Promise<Found>,
  ): Promise<Found> {
    const issuer = claimedIssuer(call.request.headers.get('authorization'))
    const asIssuer = issuer && `${call.address} ${digest(issuer)}`
    await Promise.all([
      limiter.assertUnspent('badCredentials', call.address),
      asIssuer && limiter.assertUnspent('badIssuer', asIssuer),
    ])
    try {
      return await authenticate()
    } catch (error) {
      if (!isGuess(error)) throw error
      if (asIssuer) await limiter.spend('badIssuer', asIssuer)
      await limiter.spend('badCredentials', call.address)
      throw error
    }
  }

  async function serveInGroup(nsid: string, method: GroupMethod, call: GroupXrpcRequest) {
    const admission = await admit(call, () => authenticateMember(deps, nsid, call))
    const { caller, isLegacy } = admission
    if (isLegacy) {
      for (const [name, value] of Object.entries(DEPRECATION)) call.answerHeaders.set(name, value)
    }
    await limiter.spend('group', caller.did)
    noteAccount(caller.did)
    const { input, blob } = await readRequest(method, call)
    const group = await chooseGroup(admission, input.repo ?? call.query.repo)
    return runInGroup(deps, method, { nsid, group, caller, input, blob })
  }

  async function chooseGroup({ caller, group }: Admission, repo: string | undefined) {
    const named =
      repo === undefined
        ? group
        : await requireGroup(deps, repo).catch((error: unknown) => {
            if (!caller.key || !isExpected(error) || error.status !== 401) throw error
          })
    // A key belongs to the group in the query string, and the body cannot lead it to another.
    if (caller.key && named?.did !== group?.did) throw badRepo('otherGroup')
    if (!named) throw badRepo('missingRepo')
    return named
  }

  return (nsid, call) =>
    withDatabase(async () => {
      const name = methodNamed(nsid)
      if (!name) throw new SignetError('MethodNotImplemented')
      const method = METHODS[name]
      assertVerb(nsid, method, call)
      if (method.on === 'group') return serveInGroup(nsid, method, call)

      const caller = await admit(call, () =>
        method.on === 'operator'
          ? authenticateOperator(deps, call)
          : authenticateCaller(deps, nsid, call),
      )
      await limiter.spend('group', caller)
      return method.run((await readRequest(method, call)).input, deps, caller)
    })
}

/** A forged token, which costs a lookup, or a wrong key or password. */
function isGuess(error: unknown): boolean {
  const why = error instanceof SignetError ? String(error.values.why) : ''
  return hasCode(error, 'BadJwtIss', 'BadJwtSignature') || GUESSES.includes(why)
}

function badRepo(problem: 'otherGroup' | 'missingRepo'): SignetError {
  return new SignetError('InvalidRequest', {}, { issues: [{ path: 'repo', problem }] })
}
