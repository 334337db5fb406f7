import { acceptInvitation } from '#lib/groups/people/invitations.ts'
import { groupRoute, namesGroup } from '#server/group-route.ts'

export const POST = groupRoute(namesGroup, (services, session, { repo }) =>
  acceptInvitation(services, session, repo),
)
