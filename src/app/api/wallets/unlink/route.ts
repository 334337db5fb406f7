import { unlinkSchema, unlinkWallet } from '#lib/links/change-links.ts'
import { readJson } from '#lib/platform/http/body.ts'
import { parseInput } from '#lib/platform/parse.ts'
import { requireWriter } from '#server/require-writer.ts'
import { route } from '#server/route.ts'

export const POST = route(async (call) => {
  const writer = await requireWriter(call)
  await unlinkWallet(writer, parseInput(unlinkSchema, await readJson(call.request)))
  return Response.json({})
})
