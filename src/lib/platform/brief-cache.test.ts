import { expect, it } from 'vitest'
import { createBriefCache } from './brief-cache.ts'

const OPTIONS = { ttlMs: 60_000, capacity: 10 }

it('does not keep a failure', async () => {
  const cache = createBriefCache(OPTIONS)
  await expect(cache.read('key', () => Promise.reject(new Error('down')))).rejects.toThrow('down')
  expect(await cache.read('key', async () => 'up')).toBe('up')
  expect(await cache.read('key', async () => 'not asked')).toBe('up')
})

it('does not keep a read that a write overtook', async () => {
  const cache = createBriefCache(OPTIONS)
  const slow = Promise.withResolvers()
  const early = cache.read('repo one', () => slow.promise)
  cache.forgetPrefix('repo ')
  slow.resolve('before the write')
  await early
  expect(await cache.read('repo one', async () => 'after the write')).toBe('after the write')
})

it('holds no more than its capacity', async () => {
  const cache = createBriefCache(OPTIONS, (text) => text.length)
  await cache.read('first', async () => 'sixsix')
  await cache.read('second', async () => 'sixsix')
  expect(await cache.read('first', async () => 'again')).toBe('again')
})
