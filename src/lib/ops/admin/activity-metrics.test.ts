import { expect, it, onTestFinished, vi } from 'vitest'
import { hostCalled } from '#lib/platform/diagnostics.ts'
import { ACTIVITY_METRICS } from './activity-metrics.ts'

const call = (host) => hostCalled.publish({ host, status: 200, seconds: 0.1 })
const labels = async () => new Set((await ACTIVITY_METRICS.metrics()).match(/(?<=host=")[^"]+/g))

it('names at most 100 hosts, and gives away only the label of one that is idle', async () => {
  const HOUR_MS = 60 * 60_000
  vi.useFakeTimers({ now: Date.now() + 2 * HOUR_MS, toFake: ['Date'] })
  onTestFinished(() => void vi.useRealTimers())

  call('busy.test')
  for (let at = 0; at < 500; at++) call(`${at}.test`)
  expect((await labels()).size).toBe(101)
  expect([...(await labels())]).toEqual(expect.arrayContaining(['busy.test', '0.test', 'other']))

  vi.setSystemTime(Date.now() + HOUR_MS)
  call('busy.test')
  call('new.test')
  const later = await labels()
  expect(later.size).toBe(101)
  expect(['busy.test', 'new.test', '0.test'].map((host) => later.has(host))).toEqual([
    true,
    true,
    false,
  ])
})
