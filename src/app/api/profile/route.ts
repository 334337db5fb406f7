import { readJson } from '#lib/platform/http/body.ts'
import { parseInput } from '#lib/platform/parse.ts'
import { profileUpdateSchema, saveProfile } from '#lib/profile/save-profile.ts'
import { requireWriter } from '#server/require-writer.ts'
import { route } from '#server/route.ts'

export const POST = route(async (call) => {
  const { services, request } = call
  const writer = await requireWriter(call)
  const update = parseInput(profileUpdateSchema, await readJson(request))
  return Response.json(await saveProfile(services, writer, update))
})
