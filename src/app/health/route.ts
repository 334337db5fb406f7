import { checkStores } from '#server/health.ts'
import { route } from '#server/route.ts'

export const GET = route(async ({ services }) => {
  await checkStores(services)
  return Response.json({ status: 'ok' })
})
