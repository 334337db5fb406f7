import { z } from 'zod'
import { objectIn, textIn } from '#lib/core/encoding/values.ts'
import { asWebUrl } from '#lib/core/identity/web-url.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { serveBlob } from '#lib/platform/http/serve-blob.ts'
import { parseInput } from '#lib/platform/parse.ts'
import { route } from '#server/routes/route.ts'

const querySchema = z.object({ uri: z.string(), field: z.enum(['image', 'avatar', 'banner']) })

/** The original of a picture that a record names by URL. Pages use `/api/picture`. */
export const GET = route(async ({ services, query, admitLookup }) => {
  const viewer = await admitLookup()
  const { uri, field } = parseInput(querySchema, query)
  const found = await services.records.get(uri)
  const audience = await services.visibility.admit(found, viewer)
  const url = asWebUrl(textIn(objectIn(found.record[field]).uri) ?? '')
  if (!url) throw new SignetError('NotFound')
  return serveBlob({ audience, blob: await services.profiles.fetchLinkedPicture(url) })
})
