import { expect, it } from 'vitest'
import { formatSize } from './size.ts'

it.each([
  [0, 'en', '0 bytes'],
  [1, 'en', '1 byte'],
  [999, 'fr-CA', '999 octets'],
  [1000, 'en', '1 kB'],
  [1.5 * 2 ** 20, 'fr-CA', '1,5 Mo'],
  [2 ** 30, 'en', '1 GB'],
])('writes %i bytes in %s as %s', (bytes, locale, text) => {
  expect(formatSize(bytes, locale).replace(/\s/g, ' ')).toBe(text)
})
