import { recordEditSchema, saveRecord } from '#lib/workspace/edit/save-record.ts'
import { writerRoute } from '#server/session-route.ts'

export const POST = writerRoute(recordEditSchema, saveRecord)
