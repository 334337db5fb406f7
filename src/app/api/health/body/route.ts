import { streamBody } from '#lib/platform/http/body.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { route } from '#server/routes/route.ts'

/** For the doctor. Some proxies cut a body off only as it flows, so nothing short of reading it all shows their limit. */
export const POST = route(async ({ request, spend }) => {
  await spend('lookup')
  let bytes = 0
  for await (const chunk of streamBody(request, LIMITS.trialBodyBytes)) bytes += chunk.length
  return Response.json({ bytes })
})
