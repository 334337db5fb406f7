import { z } from 'zod'
import type { Session } from '#lib/auth/session.ts'
import { readJson } from '#lib/platform/http/body.ts'
import { atprotoDidSchema, parseInput } from '#lib/platform/parse.ts'
import { route, type RouteCall } from './route.ts'
import type { Services } from './services.ts'

export const namesGroup = z.object({ repo: atprotoDidSchema })

/** A POST that changes a group, and counts against its caller's allowance for that. */
export function groupRoute<Input>(
  schema: z.ZodType<Input>,
  run: (services: Services, session: Session, input: Input, call: RouteCall) => Promise<unknown>,
) {
  return route(async (call) => {
    const session = await call.requireGroupSession()
    const input = parseInput(schema, await readJson(call.request))
    return Response.json((await run(call.services, session, input, call)) ?? {})
  })
}
