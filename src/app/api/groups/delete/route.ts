import { deleteGroup } from '#lib/groups/group-lifecycle.ts'
import { namesGroup } from '#lib/groups/client/transport.ts'
import { groupRoute } from '#server/session-route.ts'

export const POST = groupRoute(namesGroup, (services, session, { repo }) =>
  deleteGroup(services, session, repo),
)
