import { markRead } from '#lib/indexer/read/notifications.ts'
import { markSchema } from '#lib/notifications/inbox.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import { sessionRoute } from '#server/session-route.ts'

export const POST = sessionRoute(markSchema, ({ db }, { did }, { until }) =>
  withDatabase(() => markRead(db, did, until)),
)
