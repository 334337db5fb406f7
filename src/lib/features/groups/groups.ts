import type { AtprotoDid } from '@atproto/did'
import type { Session } from '#lib/auth/session.ts'
import type { Actor } from '#lib/core/identity/actor.ts'
import type { HandleCheck } from '#lib/features/account/check-handle.ts'
import type { Onlooker } from '#lib/features/profile/onlooker.ts'
import type { ProxyMethod } from '#lib/features/xrpc-proxy/method-kinds.ts'
import type { StrongRef } from '#lib/network/repo/save-edit.ts'
import type { RepoAccess, RepoWriter } from '#lib/network/repo/writer.ts'
import type { Freshness } from '#lib/platform/brief-cache.ts'
import { streamAuditCsv } from './audit-csv.ts'
import { createGroupClient, type GroupClient } from './client/client.ts'
import type { Membership, OutputOf } from './client/outputs.ts'
import { groupProxyMethods } from './client/proxy-methods.ts'
import type { GroupInput } from './client/transport.ts'
import type { GroupDependencies } from './dependencies.ts'
import { createGroup, deleteGroup, importGroup, type NewGroup } from './group-lifecycle.ts'
import { checkNewHandle, checkSignUp, type GroupSignUp } from './new-group.ts'
import { loadOrganization, type Organization } from './organization.ts'
import { loadOverview, type GroupOverview } from './overview.ts'
import {
  acceptInvitation,
  leaveGroup,
  listOwnGroups,
  requireMembership,
  type OwnGroup,
} from './people/invitations.ts'
import {
  invitationStatusOf,
  listPublicMembers,
  type InvitationStatus,
  type RosterPage,
} from './people/roster.ts'
import { createSuggest, type Suggest } from './people/suggestions.ts'
import { loadPublicGroup, type PublicGroup } from './public-group.ts'
import { saveOrganization, type OrganizationUpdate } from './save-organization.ts'
import { createGroupXrpcServer, type GroupXrpcServer } from './service/xrpc-server.ts'
import { writerFor } from './writer-for.ts'

/** Groups: the service that other programs call, and what Signet's own pages do with it. */
export interface Groups extends GroupClient {
  /** Answers `/xrpc/<nsid>`. */
  serve: GroupXrpcServer
  /** The group methods that a signed-in browser may call through the XRPC proxy. */
  proxyMethods: [string, ProxyMethod][]
  /** The writer of the person's own repo, or of a group that they belong to. */
  writerFor(person: RepoAccess & Partial<Pick<Session, 'handle'>>, repo: Actor): Promise<RepoWriter>
  /** Whether a person could create a group now. It throws if they are past their quota. */
  checkSignUp(owner: Session): Promise<GroupSignUp>
  checkNewHandle(typed: string): Promise<HandleCheck>
  create(owner: Session, wanted: NewGroup): Promise<OutputOf<'register'>>
  import(owner: Session, account: Actor, password: string): Promise<OutputOf<'import'>>
  delete(owner: Session, repo: string): Promise<OutputOf<'destroy'>>
  accept(person: RepoAccess, groupDid: string): Promise<void>
  /** Also declines an invitation. */
  leave(person: RepoAccess, groupDid: string): Promise<void>
  /** The accepted groups, and `chosen`, are there however many invitations there are. */
  listOwn(person: RepoAccess, chosen?: string): Promise<OwnGroup[]>
  requireMembership(person: RepoAccess, groupDid: string): Promise<Membership>
  loadOverview(session: Session, cursor?: string): Promise<GroupOverview>
  invitationStatusOf(
    member: { did: string; addedAt: string },
    groupDid: string,
  ): Promise<InvitationStatus>
  /** Accounts that a person may mean by what they have typed. */
  suggest: Suggest
  streamAuditCsv(caller: RepoAccess, filters: GroupInput): Promise<ReadableStream<Uint8Array>>
  loadPublic(segment: string, onlooker?: Onlooker): Promise<PublicGroup>
  listPublicMembers(groupDid: string, page?: string, onlooker?: Onlooker): Promise<RosterPage>
  loadOrganization(did: AtprotoDid, options?: Freshness): Promise<Organization>
  saveOrganization(writer: RepoWriter, update: OrganizationUpdate): Promise<StrongRef>
}

export function createGroups(given: GroupDependencies): Groups {
  const client = createGroupClient(given)
  const deps = { ...given, groups: client }
  return {
    ...client,
    serve: createGroupXrpcServer(given, given.rateLimiter),
    proxyMethods: groupProxyMethods(client),
    writerFor: (person, repo) => writerFor(deps, person, repo),
    checkSignUp: (owner) => checkSignUp(deps, owner.did),
    checkNewHandle: (typed) => checkNewHandle(deps, typed),
    create: (owner, wanted) => createGroup(deps, owner, wanted),
    import: (owner, account, password) => importGroup(deps, owner, account, password),
    delete: (owner, repo) => deleteGroup(deps, owner, repo),
    accept: (person, groupDid) => acceptInvitation(deps, person, groupDid),
    leave: (person, groupDid) => leaveGroup(deps, person, groupDid),
    listOwn: (person, chosen) => listOwnGroups(deps, person, { chosen }),
    requireMembership: (person, groupDid) => requireMembership(client, person, groupDid),
    loadOverview: (session, cursor) => loadOverview(deps, session, cursor),
    invitationStatusOf: (member, groupDid) => invitationStatusOf(deps.readModel, member, groupDid),
    suggest: createSuggest(deps),
    streamAuditCsv: (caller, filters) => streamAuditCsv(client, caller, filters),
    loadPublic: (segment, onlooker) => loadPublicGroup(deps, segment, onlooker),
    listPublicMembers: (groupDid, page, onlooker) =>
      listPublicMembers(deps, groupDid, page, onlooker),
    loadOrganization: (did, options) => loadOrganization(deps, did, options),
    saveOrganization: (writer, update) => saveOrganization(deps, writer, update),
  }
}
