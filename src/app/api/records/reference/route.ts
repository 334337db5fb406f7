import { z } from 'zod'
import { parseInput } from '#lib/platform/parse.ts'
import { uriInLink } from '#lib/profile/path.ts'
import { toPickable } from '#lib/workspace/edit/pickable.ts'
import { fetchRecord } from '#lib/workspace/read/loader.ts'
import { route } from '#server/route.ts'

const querySchema = z.object({ link: z.string() })

export const GET = route(async ({ services, query, requireSession }) => {
  await requireSession()
  const { link } = parseInput(querySchema, query)
  return Response.json(
    toPickable(await fetchRecord(services, uriInLink(link) ?? link, { fresh: true })),
  )
})
