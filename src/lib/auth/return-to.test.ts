import fc from 'fast-check'
import { expect, it } from 'vitest'
import { safeReturnTo } from './return-to.ts'

const SITE = 'https://id.example.org'

it('keeps a page of this site', () => {
  expect(safeReturnTo('/settings/profile?a=1#name', SITE)).toBe('/settings/profile?a=1#name')
  expect(safeReturnTo(`${SITE}/settings`, SITE)).toBe('/settings')
})

it.each([
  'https://evil.test/',
  '//evil.test',
  '/\\evil.test',
  '/\t/evil.test',
  '/.//evil.test',
  `${SITE}.evil.test/`,
  `${SITE}@evil.test/`,
  `blob:${SITE}/id`,
  'javascript:alert(1)',
])('ignores %j', (returnTo) => {
  expect(safeReturnTo(returnTo, SITE)).toBeUndefined()
})

it('never gives a path that leaves the site or breaks a header', () => {
  const unit = fc.constantFrom(
    '/',
    '\\',
    '.',
    '..',
    '\t',
    '\r\n',
    '%2f',
    '@',
    ':',
    'evil.test',
    'https:',
    SITE,
    'é',
  )
  const property = fc.property(fc.string({ unit }), (returnTo) => {
    const path = safeReturnTo(returnTo, SITE) ?? '/'
    return new URL(path, SITE).origin === SITE && /^[ -~]+$/.test(path)
  })
  fc.assert(property, { seed: 4, numRuns: 3000 })
})
