import { discardSchema } from '#lib/features/wallet-links/pending-links.ts'
import { adminRoute } from '../admin-route.ts'

export const POST = adminRoute(discardSchema, (pending, { did }, { nonce }) =>
  pending.discard(did, nonce),
)
