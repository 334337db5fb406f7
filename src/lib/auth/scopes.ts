import { ScopePermissionsTransition } from '@atproto/oauth-scopes'
import { RENAMED_COLLECTIONS, WRITABLE_COLLECTIONS } from '#lib/network/lexicons/collections.ts'
import { SignetError } from '#lib/platform/errors.ts'

/** What the proxy's table can do, and nothing more. */
const GRANULAR = [
  'atproto',
  ...WRITABLE_COLLECTIONS.map((collection) => `repo:${collection}`),
  ...[...RENAMED_COLLECTIONS.keys()].map((collection) => `repo:${collection}?action=delete`),
  'blob:*/*',
  'identity:handle',
  'account:email?action=manage',
]

/** Asked for only when a person starts a change to their DID, as a grant of its own. */
const STEP_UP = ['atproto', 'identity:*']

/**
 * For hosts from before granular scopes. These reach every collection, but cannot change the
 * handle.
 * @see https://atproto.com/specs/oauth#transitional-scopes
 */
const TRANSITION_WITHOUT_EMAIL = ['atproto', 'transition:generic']
const TRANSITION = [...TRANSITION_WITHOUT_EMAIL, 'transition:email']

/**
 * A host from before granular scopes refuses a whole client over one scope that it does not know,
 * so such hosts get clients of their own. `former` is the client of 0.1.0, which only keeps its grants.
 */
export type ClientName = 'main' | 'transition' | 'transitionWithoutEmail' | 'former'

export interface ScopeRequest {
  client: ClientName
  scope: string
}

export interface AuthServer {
  issuer: string
  scopes_supported?: string[]
}

export interface ScopePolicy {
  /** All that each client may ask for: a host refuses a scope that the client metadata lacks. */
  declared: Record<ClientName, string>
  requestFor(server: AuthServer, isStepUp: boolean): ScopeRequest
  /** For a host that turns out not to know granular scopes. */
  transitionRequestFor(server: AuthServer, isStepUp: boolean): ScopeRequest
  /** Whether signing in again could give a session an ability that it lacks. */
  isGrantable(session: { issuer: string; scope: string }, ability: Ability): boolean
}

export function createScopePolicy(
  transitionHosts: string[],
  serviceMethods: string[] = [],
): ScopePolicy {
  // A scope cannot name a bare DID as its audience, and some of these methods take no other.
  const granular = [...GRANULAR, ...serviceMethods.map((nsid) => `rpc:${nsid}?aud=*`)]
  const isEverywhere = transitionHosts.includes('*')
  const isListed = (issuer: string) =>
    isEverywhere || transitionHosts.includes(new URL(issuer).host)
  const main = isEverywhere ? TRANSITION : [...granular, ...STEP_UP]
  const declared = {
    main: join(main),
    transition: join(TRANSITION),
    transitionWithoutEmail: join(TRANSITION_WITHOUT_EMAIL),
    former: join(transitionHosts.length > 0 ? [...main, ...TRANSITION] : main),
  }

  function transitionRequestFor(server: AuthServer, isStepUp: boolean): ScopeRequest {
    if (isStepUp) throw new SignetError('StepUpUnavailable', { host: new URL(server.issuer).host })
    const known = server.scopes_supported ?? []
    // Only a host that lists its transition scopes shows by that list which one it lacks.
    const lacksEmail = known.includes('transition:generic') && !known.includes('transition:email')
    const client = lacksEmail ? 'transitionWithoutEmail' : isEverywhere ? 'main' : 'transition'
    return { client, scope: declared[client] }
  }

  return {
    declared,
    transitionRequestFor,
    requestFor: (server, isStepUp) =>
      isListed(server.issuer)
        ? transitionRequestFor(server, isStepUp)
        : { client: 'main', scope: join(isStepUp ? STEP_UP : granular) },
    isGrantable({ issuer, scope }, ability) {
      // A host gives transition scopes whole, so such a session has all that its host can give.
      if (scope.split(' ').includes('transition:generic')) return false
      return scopeAllows(join(isListed(issuer) ? TRANSITION : granular), ability)
    },
  }
}

function join(scopes: string[]): string {
  return [...new Set(scopes)].join(' ')
}

const CHECKS = {
  changeHandle: (granted) => granted.allowsIdentity({ attr: 'handle' }),
  changeDid: (granted) => granted.allowsIdentity({ attr: '*' }),
  readEmail: (granted) => granted.allowsAccount({ attr: 'email', action: 'read' }),
  confirmEmail: (granted) => granted.allowsAccount({ attr: 'email', action: 'manage' }),
} satisfies Record<string, (granted: ScopePermissionsTransition) => boolean>

export type Ability = keyof typeof CHECKS

/** Hosts drop scopes they do not know and people untick some, so the granted scope is what counts. */
export function scopeAllows(scope: string, ability: Ability): boolean {
  return CHECKS[ability](new ScopePermissionsTransition(scope))
}
