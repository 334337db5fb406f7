import { z } from 'zod'
import { managedFile } from '#lib/gates/files/access.ts'
import { descriptionSchema, nameSchema } from '#lib/gates/files/details.ts'
import { filesIn } from '#lib/gates/files/table.ts'
import { checkRule } from '#lib/gates/rules/check-rule.ts'
import { sessionRoute } from '#server/session-route.ts'

const inputSchema = z.object({
  id: z.string(),
  name: nameSchema.optional(),
  description: descriptionSchema.optional(),
  rule: z.unknown().optional(),
})

export const POST = sessionRoute(inputSchema, async (services, session, { id, rule, ...words }) => {
  await managedFile(services, session, id)
  return filesIn(services.db).describe(id, {
    ...words,
    rule: rule === undefined ? undefined : checkRule(rule),
  })
})
