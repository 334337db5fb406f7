import { finishSchema } from '#lib/features/wallet-links/finish-link.ts'
import { adminRoute } from '../admin-route.ts'

export const POST = adminRoute(finishSchema, (pending, writer, input) =>
  pending.finish(writer, input),
)
