import { followSchema, setFollow } from '#lib/workspace/edit/follows.ts'
import { writerRoute } from '#server/session-route.ts'

export const POST = writerRoute(followSchema, setFollow)
