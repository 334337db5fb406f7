import { z } from 'zod'
import { atprotoDidSchema, parseInput } from '#lib/platform/parse.ts'
import { WRITABLE_COLLECTIONS } from '#lib/records/collections.ts'
import { toPickable } from '#lib/workspace/edit/pickable.ts'
import { listPage } from '#lib/workspace/read/repo-listing.ts'
import { route } from '#server/route.ts'

const querySchema = z.object({ repo: atprotoDidSchema, collection: z.enum(WRITABLE_COLLECTIONS) })

export const GET = route(async ({ services, query, requireSession }) => {
  await requireSession()
  const { repo, collection } = parseInput(querySchema, query)
  const { records } = await listPage(services.reader, repo, { collection, limit: 100 })
  return Response.json({ records: records.map(toPickable) })
})
