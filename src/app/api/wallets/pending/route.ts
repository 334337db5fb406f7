import { beginSchema } from '#lib/features/wallet-links/pending-links.ts'
import { adminRoute } from './admin-route.ts'

export const POST = adminRoute(beginSchema, (pending, { did }, wallet) =>
  pending.begin(did, wallet),
)
