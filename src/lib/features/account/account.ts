import type { AtprotoDid } from '@atproto/did'
import type { Session } from '#lib/auth/session.ts'
import { describeAccountHost, type PdsAddress } from '#lib/network/directory/account-host.ts'
import { checkHandle, type HandleCheck } from './check-handle.ts'
import type { AccountDependencies } from './dependencies.ts'
import { loadAccount, type HostedAccount } from './hosted-account.ts'
import {
  beginChange,
  endChange,
  findChange,
  requestCode,
  submitChange,
  type BegunChange,
  type ChangeRequest,
  type PendingChange,
} from './identity-change.ts'
import {
  loadIdentity,
  loadSigningKeys,
  type LoadedIdentity,
  type PublishedKey,
} from './load-identity.ts'

/** A person's account on their host, and their DID. */
export interface Account {
  load(session: Session): Promise<HostedAccount>
  /** The endings under which the accounts of a PDS get handles. */
  hostedDomains(pds: string): Promise<string[]>
  /** Whether the account could take this handle now. */
  checkHandle(typed: string, account: PdsAddress & { did: string }): Promise<HandleCheck>
  loadIdentity(did: AtprotoDid): Promise<LoadedIdentity>
  loadSigningKeys(did: AtprotoDid): Promise<PublishedKey[]>
  /** A change to a DID is begun, gets an emailed code, and is then submitted or ended. */
  beginChange(session: Session, request: ChangeRequest): Promise<BegunChange>
  findChange(session: Session): Promise<PendingChange | undefined>
  requestCode(session: Session, id: string): Promise<void>
  submitChange(session: Session, given: { id: string; code: string }): Promise<void>
  endChange(session: Session): Promise<void>
}

export function createAccount(deps: AccountDependencies): Account {
  const { outbound } = deps
  return {
    load: (session) => loadAccount(deps, session),
    hostedDomains: async (pds) => (await describeAccountHost(outbound, { pds })).domains,
    checkHandle: async (typed, account) =>
      checkHandle(
        deps,
        { host: await describeAccountHost(outbound, account), did: account.did },
        typed,
      ),
    loadIdentity: (did) => loadIdentity(deps, did),
    loadSigningKeys: (did) => loadSigningKeys(deps, did),
    beginChange: (session, request) => beginChange(deps, session, request),
    findChange: (session) => findChange(deps, session),
    requestCode: (session, id) => requestCode(deps, session, id),
    submitChange: (session, given) => submitChange(deps, session, given),
    endChange: (session) => endChange(deps, session),
  }
}
