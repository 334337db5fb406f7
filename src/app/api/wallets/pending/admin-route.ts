import type { z } from 'zod'
import type { WalletLinks } from '#lib/features/wallet-links/wallet-links.ts'
import type { RepoWriter } from '#lib/network/repo/writer.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { writerRoute } from '#server/routes/json-route.ts'

/** A pending message is in no repo, so no group service is there to keep plain members from it. */
export function adminRoute<Input>(
  schema: z.ZodType<Input>,
  run: (pending: WalletLinks['pending'], writer: RepoWriter, input: Input) => Promise<unknown>,
) {
  return writerRoute(schema, async ({ groups, walletLinks }, writer, input, call) => {
    const session = await call.requireSession()
    if (writer.did !== session.did) {
      const { role } = await groups.requireMembership(session, writer.did)
      if (role === 'member') throw new SignetError('Forbidden', { why: 'admin' })
    }
    return run(walletLinks.pending, writer, input)
  })
}
