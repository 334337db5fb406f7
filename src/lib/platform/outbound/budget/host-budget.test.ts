import fc from 'fast-check'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { seeded } from '../../../../../tests/support/properties.ts'
import { createLog } from '../../log.ts'
import { runInRequest } from '../../request-context.ts'
import { createHostBudget } from './host-budget.ts'
import { waitFor } from './priority.ts'
import { readRateLimit } from './reading.ts'

const NOW = Date.UTC(2026, 0, 15)

const headersOf = ({ remaining = 50, resetIn = 100, hostNow = Date.now() } = {}) => ({
  date: new Date(hostNow).toUTCString(),
  'ratelimit-limit': '100',
  'ratelimit-remaining': String(remaining),
  'ratelimit-reset': String(Math.floor(hostNow / 1000) + resetIn),
  'ratelimit-policy': '100;w=300',
})

beforeEach(() => void vi.useFakeTimers({ now: NOW, toFake: ['Date'] }))
afterEach(() => void vi.useRealTimers())

describe('a reading', () => {
  it.each([
    ['a host whose clock is a day off', headersOf({ hostNow: NOW - 86_400_000 })],
    ['a host that counts from now', { ...headersOf(), 'ratelimit-reset': '100' }],
    ['a host that gives no date', { ...headersOf({ hostNow: NOW }), date: undefined }],
  ])('has the right reset from %s', (_name, headers) => {
    expect(readRateLimit(headers, NOW)).toMatchObject({ remaining: 50, resetAt: NOW + 101_000 })
  })

  it('is nothing, or within bounds, whatever a host sends', () => {
    const value = fc.oneof(
      fc.nat(4000).map(String),
      fc.integer().map(String),
      fc.nat().map((seconds) => `100;w=${seconds}`),
      fc.constantFrom('', 'NaN', '1e9', '9'.repeat(400), ['1', '2'], undefined),
    )
    const name = fc.constantFrom(...Object.keys(headersOf()))
    const holds = (changes) => {
      const reading = readRateLimit({ ...headersOf(), ...changes }, NOW)
      if (!reading) return true
      const { remaining, limit, resetAt, windowMs } = reading
      const isSoon = resetAt > NOW && resetAt <= NOW + 3_601_000
      return remaining >= 0 && remaining <= limit && isSoon && windowMs >= 1000 && windowMs <= 36e5
    }
    fc.assert(fc.property(fc.dictionary(name, value, { maxKeys: 2 }), holds), seeded(500))
  })

  it('is not taken from a cache', () => {
    expect(readRateLimit({ ...headersOf(), age: '20' }, NOW)).toBeUndefined()
  })
})

it('lets bulk work go when it said, and not before', () => {
  const holds = (remaining, leftSeconds) => {
    const resetAt = NOW + leftSeconds * 1000
    const allowance = { limit: 3000, windowMs: 300_000, remaining, resetAt, isProven: true }
    const waitAt = (now) => waitFor(allowance, { priority: 'bulk', spent: 0, ahead: 0 }, now)
    const due = NOW + Math.ceil(waitAt(NOW))
    const isReserveKept = remaining > 1200 || due === resetAt
    return isReserveKept && waitAt(due) === 0 && (due === NOW || waitAt(due - 1) > 0)
  }
  fc.assert(fc.property(fc.nat(3000), fc.integer({ min: 1, max: 301 }), holds), seeded(500))
})

describe('a budget', () => {
  function open() {
    const keys = new Set()
    const kv = { set: async (key) => void keys.add(key) }
    const budget = createHostBudget(kv, createLog('silent'))
    let callers = 0
    const admit = ({ host = 'pds.test', hasToken = false } = {}) =>
      runInRequest({ id: 'a test', account: `did:web:person${++callers}.test` }, () =>
        budget.admit(new URL(`https://${host}/xrpc/org.example.get`), 'GET', hasToken),
      )
    const call = async (headers, options) => (await admit(options))({ statusCode: 200, headers })
    const isHeld = (options) =>
      admit(options).then(
        (settle) => settle() ?? false,
        ({ code }) => code === 'HostBudgetSpent',
      )
    return { keys, call, isHeld }
  }

  it('holds nobody to a limit that has shown only on another account’s query', async () => {
    const { call, isHeld } = open()
    await call(headersOf({ remaining: 0 }), { hasToken: true })
    expect([await isHeld({ hasToken: true }), await isHeld()]).toEqual([false, false])
    await call(headersOf({ remaining: 0 }))
    expect(await isHeld({ hasToken: true })).toBe(true)
  })

  it('is not misled by an answer that comes late', async () => {
    const { call, isHeld } = open()
    await call(headersOf({ remaining: 90, resetIn: 300 }))
    await call(headersOf({ remaining: 0, resetIn: 0 }))
    expect(await isHeld()).toBe(false)
  })

  it('lets go of a limit that the host has stopped announcing', async () => {
    const { call, isHeld } = open()
    await call(headersOf({ remaining: 0 }))
    expect(await isHeld()).toBe(true)
    vi.setSystemTime(NOW + 101_000)
    await call({})
    // They are judged before any is answered, and the old limit would stop at 90.
    expect(await Promise.all(Array.from({ length: 200 }, () => isHeld()))).not.toContain(true)
  })

  it('keeps only so much, however many hosts strangers name', async () => {
    const { keys, call, isHeld } = open()
    for (let at = 0; at <= 5000; at++) {
      await call(headersOf({ remaining: 0 }), { host: `${at}.test` })
    }
    expect(keys.size).toBe(1000)
    expect([await isHeld({ host: '1.test' }), await isHeld({ host: '0.test' })]).toEqual([
      true,
      false,
    ])
  })
})
