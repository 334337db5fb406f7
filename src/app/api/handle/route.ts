import { z } from 'zod'
import { atprotoDidSchema, parseInput } from '#lib/platform/parse.ts'
import { route } from '#server/routes/route.ts'

/** `repo` asks for a group in place of the caller, and `new` for one that is yet to be made. */
const querySchema = z.object({
  handle: z.string(),
  repo: atprotoDidSchema.or(z.literal('new')).optional(),
})

export const GET = route(async ({ services, query, requireSession, spend }) => {
  const session = await requireSession()
  // Counted although signed in: each check is an uncached lookup of a name that the caller picks.
  await spend('lookup')
  const { handle, repo = session.did } = parseInput(querySchema, query)
  if (repo === 'new') return Response.json(await services.groups.checkNewHandle(handle))
  const account = repo === session.did ? session : await services.directory.locate({ did: repo })
  return Response.json(await services.account.checkHandle(handle, account))
})
