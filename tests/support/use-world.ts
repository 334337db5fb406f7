import { afterAll, afterEach, beforeAll, inject } from 'vitest'
import { createDatabase } from './postgres.ts'
import { startWorld } from './world.ts'

/** A world on Postgres for one test file. Its members are there once the tests run. */
export function useWorld(settings = {}, networkOptions = {}) {
  const stack = new AsyncDisposableStack()
  const world = {} as Awaited<ReturnType<typeof startWorld>>
  beforeAll(async () => {
    const DATABASE_URL = await createDatabase(inject('postgres'))
    Object.assign(world, await startWorld(stack, { DATABASE_URL, ...settings }, networkOptions))
  })
  afterEach(() => world.faults.clear())
  afterAll(() => stack.disposeAsync())
  return world
}
