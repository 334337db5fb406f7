import { z } from 'zod'
import { checkHandle } from '#lib/account/check-handle.ts'
import { parseInput } from '#lib/platform/parse.ts'
import { route } from '#server/route.ts'

const querySchema = z.object({ handle: z.string() })

export const GET = route(async ({ services, query, requireSession, spend }) => {
  const session = await requireSession()
  // Counted although signed in: each check is an uncached lookup of a name that the caller picks.
  await spend('lookup')
  return Response.json(await checkHandle(services, session, parseInput(querySchema, query).handle))
})
