import { linkWallet, signedLinkSchema } from '#lib/links/change-links.ts'
import { listLinks } from '#lib/links/list-links.ts'
import { readJson } from '#lib/platform/http/body.ts'
import { parseInput } from '#lib/platform/parse.ts'
import { actorParam } from '#server/actor-param.ts'
import { requireWriter } from '#server/require-writer.ts'
import { forAnySite, route } from '#server/route.ts'

export const GET = forAnySite(async ({ services, query, admitLookup }) => {
  const session = await admitLookup()
  const { did } = await services.directory.locate(actorParam(query))
  return Response.json(await listLinks(services, did, { fresh: did === session?.did }))
})

export const POST = route(async (call) => {
  const writer = await requireWriter(call)
  const signed = parseInput(signedLinkSchema, await readJson(call.request))
  return Response.json(await linkWallet(call.services, writer, signed))
})
