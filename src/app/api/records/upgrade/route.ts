import { seenSchema } from '#lib/workspace/edit/own-record.ts'
import { upgradeRecord } from '#lib/workspace/edit/upgrade.ts'
import { writerRoute } from '#server/session-route.ts'

export const POST = writerRoute(seenSchema, upgradeRecord)
