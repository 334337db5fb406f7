import { z } from 'zod'
import { PICTURE_FIELDS } from '#lib/features/profile/fields.ts'
import { preparePhoto } from '#lib/features/profile/photo.ts'
import { findPicture } from '#lib/features/profile/view.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { readBody } from '#lib/platform/http/body.ts'
import { serveBlob } from '#lib/platform/http/serve-blob.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { parseAnswer } from '#lib/platform/outbound/xrpc.ts'
import { parseInput } from '#lib/platform/parse.ts'
import { actorParam } from '#server/actor-param.ts'
import { requireWriter } from '#server/routes/require-writer.ts'
import { route } from '#server/routes/route.ts'

const querySchema = z.object({ field: z.enum(PICTURE_FIELDS) })
const uploadedSchema = z.object({ blob: z.record(z.string(), z.unknown()) })

/** The original, from its host. Pages use `/api/picture`. */
export const GET = route(async ({ services, query, admitLookup }) => {
  const { profiles, visibility } = services
  const viewer = await admitLookup()
  const { field } = parseInput(querySchema, query)
  const { did } = await services.directory.locate(actorParam(query))
  const profile = await profiles.loadWhole(did)
  const audience = await visibility.admit({ did, uri: did, ...profile.origin }, viewer)
  const picture = findPicture(profile, field)
  if (!picture) throw new SignetError('NotFound')
  const opened =
    'cid' in picture
      ? await visibility.openBlob(did, picture.cid, viewer)
      : { audience, blob: await profiles.fetchLinkedPicture(picture.url) }
  return serveBlob(opened)
})

export const POST = route(async (call) => {
  const { request, query } = call
  const writer = await requireWriter(call)
  const { field } = parseInput(querySchema, query)
  const photo = await preparePhoto(await readBody(request, LIMITS.photoBytes), field)
  return Response.json(parseAnswer(uploadedSchema, await writer.uploadBlob(photo)))
})
