import { z } from 'zod'
import { LINK_COLLECTIONS } from '#lib/core/wallet/collections.ts'
import { messageSchema } from '#lib/core/wallet/read-link.ts'
import { oneAtATime } from '#lib/platform/kv/one-at-a-time.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'

export const PENDING_MS = 14 * 24 * 60 * 60 * 1000

const pendingSchema = z.object({
  collection: z.enum(LINK_COLLECTIONS),
  /** Its nonce names it. */
  message: messageSchema,
  expiresAt: z.iso.datetime(),
  /** One that came while the chain or the host was down. */
  signature: z.templateLiteral(['0x', z.string()]).optional(),
})

/** A message that a wallet has been asked to sign, and that is not yet a link. */
export type PendingLink = z.infer<typeof pendingSchema>

const keyOf = (did: string) => `pending-links:${did}`

/** They belong to the account, so any browser of its owner or of its admins finds them. */
export async function readPending(kv: KeyValueStore, did: string): Promise<PendingLink[]> {
  const stored = z.array(pendingSchema).parse(JSON.parse((await kv.get(keyOf(did))) ?? '[]'))
  return stored.filter(({ expiresAt }) => Date.parse(expiresAt) > Date.now())
}

/** Two admins who start at once must end up with one message, so changes take turns. */
export function changePending(
  kv: KeyValueStore,
  did: string,
  change: (current: PendingLink[]) => PendingLink[],
): Promise<PendingLink[]> {
  return oneAtATime({ kv }, keyOf(did), async () => {
    const changed = change(await readPending(kv, did))
    if (changed.length === 0) await kv.delete(keyOf(did))
    else await kv.set(keyOf(did), JSON.stringify(changed), PENDING_MS)
    return changed
  })
}
