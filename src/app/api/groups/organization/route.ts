import { organizationUpdateSchema, saveOrganization } from '#lib/groups/save-organization.ts'
import { writerRoute } from '#server/session-route.ts'

export const POST = writerRoute(organizationUpdateSchema, saveOrganization)
