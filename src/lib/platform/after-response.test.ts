import { afterEach, expect, it } from 'vitest'
import { finishAfterResponse, setKeepAlive } from './after-response.ts'
import { unlessSlowOrDown } from './deadline.ts'

afterEach(() => setKeepAlive(undefined))

it('hands over work that has a deadline as it starts, and holds it past that deadline', async () => {
  const held = []
  setKeepAlive((work) => held.push(work))
  const work = Promise.withResolvers()
  const waiting = unlessSlowOrDown(work.promise, 1)
  expect(held).toHaveLength(1)
  expect(await waiting).toBeUndefined()
  expect(await Promise.race([held[0], 'under way'])).toBe('under way')
  work.reject(new Error('The host hung up'))
  await expect(held[0]).resolves.toBeDefined()
})

it('leaves no rejection unhandled where nothing pauses the process', async () => {
  const unhandled = []
  const note = (reason) => unhandled.push(reason)
  process.on('unhandledRejection', note)
  finishAfterResponse(Promise.reject(new Error('The store is down')))
  await new Promise((resolve) => setImmediate(resolve))
  process.off('unhandledRejection', note)
  expect(unhandled).toEqual([])
})
