import { readJson } from '#lib/platform/http/body.ts'
import { parseInput } from '#lib/platform/parse.ts'
import { profileUpdateSchema, saveProfile } from '#lib/profile/save-profile.ts'
import { route } from '#server/route.ts'

export const POST = route(async ({ services, request, requireSession }) => {
  const writer = services.writerFor(await requireSession())
  const update = parseInput(profileUpdateSchema, await readJson(request))
  return Response.json(await saveProfile(services, writer, update))
})
