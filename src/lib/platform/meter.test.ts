import { setImmediate as nextTurn } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { createMeter } from './meter.ts'

it('charges a request for work that outlasts it only when asked to, and only until that work ends', async () => {
  const meter = createMeter()
  const usage = { requests: 0, charge: async () => {} }
  const later = () => nextTurn().then(meter.countRequest)
  const started = []

  await meter.run(usage, () => {
    started.push(later())
    started.push(
      meter.chargeToEnd(async () => {
        await later()
        await later()
        started.push(later())
      }),
    )
  })
  for (const work of started) await work
  expect([started.length, usage.requests]).toEqual([3, 2])
})
