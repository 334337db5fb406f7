import { expect, it } from 'vitest'
import { createSealer } from './sealer.ts'

const value = { token: 'secret' }
const sealer = createSealer(['first'])

it('opens only what it sealed, for the same context', async () => {
  const sealed = await sealer.seal(value, 'grant:a')
  expect(await sealer.open(sealed, 'grant:a')).toEqual(value)
  expect(await sealer.open(sealed, 'grant:b')).toBeUndefined()
  expect(await createSealer(['other']).open(sealed, 'grant:a')).toBeUndefined()
  expect(await sealer.open('not sealed', 'grant:a')).toBeUndefined()
})

it('notices a change in any part', async () => {
  const parts = (await sealer.seal(value, 'grant:a')).split('.')
  for (const index of [0, 2, 3, 4]) {
    const changed = parts.with(index, (parts[index][0] === 'A' ? 'B' : 'A') + parts[index].slice(1))
    expect(await sealer.open(changed.join('.'), 'grant:a')).toBeUndefined()
  }
})

it('opens with an earlier secret, and seals with the current one', async () => {
  const rotated = createSealer(['second', 'first'])
  expect(await rotated.open(await sealer.seal(value, 'key'), 'key')).toEqual(value)
  expect(await createSealer(['second']).open(await rotated.seal(value, 'key'), 'key')).toEqual(
    value,
  )
})
