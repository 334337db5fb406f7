import { leaveGroup } from '#lib/groups/people/invitations.ts'
import { groupRoute, namesGroup } from '#server/group-route.ts'

export const POST = groupRoute(namesGroup, (services, session, { repo }) =>
  leaveGroup(services, session, repo),
)
