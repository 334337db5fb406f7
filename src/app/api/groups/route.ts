import { createGroup, newGroupSchema } from '#lib/groups/group-lifecycle.ts'
import { groupRoute } from '#server/session-route.ts'

export const POST = groupRoute(newGroupSchema, createGroup)
