import { z } from 'zod'
import { WIDTHS } from '#lib/features/profile/picture-paths.ts'
import { serveBytes } from '#lib/platform/http/serve-blob.ts'
import { atprotoDidSchema, parseInput } from '#lib/platform/parse.ts'
import { route } from '#server/routes/route.ts'

const width = z.enum(Object.values(WIDTHS).map(String)).transform(Number)
const blobSchema = z.object({
  did: atprotoDidSchema,
  cid: z.string().regex(/^b[a-z2-7]{8,200}$/),
  width,
})
const linkedSchema = z.object({
  uri: z.string(),
  field: z.enum(['image', 'avatar', 'banner']),
  width,
})

/** A picture at one of the widths that pages use. */
export const GET = route(async ({ services, request, query, admitLookup }) => {
  const wanted = 'uri' in query ? parseInput(linkedSchema, query) : parseInput(blobSchema, query)
  // Browsers ask again for each picture on each page, which would soon use up the lookups.
  await services.rateLimiter.spendInBatches('picture', services.clientAddress(request.headers), 1)
  return serveBytes(await services.pictures.get(wanted, admitLookup), request)
})
