import { attachCountersignature, attachSchema } from '#lib/workspace/edit/countersign.ts'
import { writerRoute } from '#server/session-route.ts'

export const POST = writerRoute(attachSchema, attachCountersignature)
