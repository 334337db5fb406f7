import fc from 'fast-check'
import { expect, it } from 'vitest'
import { parseJson } from './parse.ts'

const nested = (levels) => Buffer.from('{"a":'.repeat(levels) + '1' + '}'.repeat(levels))

it('reads 64 levels and refuses 65', () => {
  expect(parseJson(nested(64))).toHaveProperty(Array(64).fill('a'), 1)
  expect(() => parseJson(nested(65))).toThrow('deeper than the limit of 64 levels')
})

it('reads any JSON, with or without a byte-order mark', () => {
  const property = fc.property(
    fc.json({ maxDepth: 8, stringUnit: 'grapheme' }),
    fc.constantFrom('', '\ufeff'),
    (text, mark) => {
      expect(parseJson(Buffer.from(mark + text))).toEqual(JSON.parse(text))
    },
  )
  fc.assert(property, { seed: 5 })
})

it('refuses another encoding rather than misread it, and does not quote the body', () => {
  expect(() => parseJson(Buffer.from('"é"', 'latin1'))).toThrow(
    'The request body is not UTF-8 text.',
  )
  expect(() => parseJson(Buffer.from('{"password":hunter2}'))).toThrow(
    /^The request body is not valid JSON\.$/,
  )
})
