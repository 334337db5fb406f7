import { organizationUpdateSchema, saveOrganization } from '#lib/groups/save-organization.ts'
import { readJson } from '#lib/platform/http/body.ts'
import { parseInput } from '#lib/platform/parse.ts'
import { requireWriter } from '#server/require-writer.ts'
import { route } from '#server/route.ts'

export const POST = route(async (call) => {
  const writer = await requireWriter(call)
  const update = parseInput(organizationUpdateSchema, await readJson(call.request))
  return Response.json(await saveOrganization(call.services, writer, update))
})
