import { deleteGroup } from '#lib/groups/group-lifecycle.ts'
import { groupRoute, namesGroup } from '#server/group-route.ts'

export const POST = groupRoute(namesGroup, (services, session, { repo }) =>
  deleteGroup(services, session, repo),
)
