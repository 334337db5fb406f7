import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { TestContext } from 'vitest'

/** A file among the public test vectors. Without the folder, the test says so and is skipped. */
export function vectorPath(context: TestContext, path: string) {
  const folder = process.env.SIGNET_VECTORS
  if (folder) return join(folder, path)
  console.warn(`SIGNET_VECTORS is not set, so "${context.task.name}" did not run.`)
  return context.skip('SIGNET_VECTORS is not set')
}

export function jsonVectors(context: TestContext, path: string) {
  const vectors = JSON.parse(readFileSync(vectorPath(context, path), 'utf8'))
  context.expect(Object.keys(vectors).length).toBeGreaterThan(0)
  return vectors
}

export function vectorFiles(context: TestContext, folder: string) {
  return readdirSync(vectorPath(context, folder))
}

/** The cases in one of the syntax files. */
export function syntaxVectors(context: TestContext, name: string) {
  const text = readFileSync(vectorPath(context, `atproto-interop/syntax/${name}`), 'utf8')
  const cases = text.split('\n').filter((line) => line.trim() && !line.startsWith('#'))
  context.expect(cases.length).toBeGreaterThan(0)
  return cases
}
