import { beginChange, changeSchema } from '#lib/signing/identity-change.ts'
import { sessionRoute } from '#server/session-route.ts'

export const POST = sessionRoute(changeSchema, beginChange)
