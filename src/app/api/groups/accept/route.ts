import { acceptInvitation } from '#lib/groups/people/invitations.ts'
import { namesGroup } from '#lib/groups/client/transport.ts'
import { groupRoute } from '#server/session-route.ts'

export const POST = groupRoute(namesGroup, (services, session, { repo }) =>
  acceptInvitation(services, session, repo),
)
