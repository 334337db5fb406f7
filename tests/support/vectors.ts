import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { TestContext } from 'vitest'

/** The cases in one of the public syntax files. Without the folder, the test says so and is skipped. */
export function syntaxVectors(context: TestContext, name: string) {
  const folder = process.env.SIGNET_VECTORS
  if (!folder) {
    console.warn(`SIGNET_VECTORS is not set, so "${context.task.name}" did not run.`)
    return context.skip('SIGNET_VECTORS is not set')
  }
  const lines = readFileSync(join(folder, 'atproto-interop/syntax', name), 'utf8').split('\n')
  const cases = lines.filter((line) => line.trim() && !line.startsWith('#'))
  context.expect(cases.length).toBeGreaterThan(0)
  return cases
}
