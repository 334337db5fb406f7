import fc from 'fast-check'
import { expect, it } from 'vitest'
import { SignetError } from '#lib/platform/errors.ts'
import { parseSignInInput } from './sign-in-input.ts'

const did = 'did:plc:abcdefghijklmnopqrstuvwx'
const alice = { actor: { handle: 'alice.test' } }

it.each([
  '@alice.test',
  ' @Alice.TEST. ',
  '\u202a@alice.test\u202c',
  '＠ａｌｉｃｅ．ｔｅｓｔ',
  '“@alice.test”',
  'at://alice.test',
  'https://bsky.app/profile/alice.test',
  'bsky.app/profile/alice.test/post/3kabc?ref=share',
  '<https://certified.app/profile/%40alice.test/>',
  'https://tangled.org/@alice.test',
  'https://pdsls.dev/at://alice.test/app.bsky.actor.profile/self',
])('reads %j as a handle and nothing else', (input) => {
  expect(parseSignInInput(input)).toEqual([alice])
})

it.each([
  [did, [{ actor: { did } }]],
  [`https://bsky.app/profile/${encodeURIComponent(did)}`, [{ actor: { did } }]],
  [`https://plc.directory/${did}`, [{ actor: { did } }]],
  ['Alice+Tag@Example.org', [{ email: 'alice+tag@example.org' }]],
  ['mailto:alice@example.org', [{ email: 'alice@example.org' }]],
  ['Alice <alice@example.org>', [{ email: 'alice@example.org' }]],
  ['alice.test', [alice, { server: 'https://alice.test' }]],
  ['HTTPS://Alice.Test/', [{ server: 'https://alice.test' }, alice]],
  ['https://pds.example.org/account', [{ server: 'https://pds.example.org' }]],
  ['pds.example.org:8443', [{ server: 'https://pds.example.org:8443' }]],
  ['localhost:2583', [{ server: 'http://localhost:2583' }]],
])('reads %j', (input, targets) => {
  expect(parseSignInInput(input)).toEqual(targets)
})

it.each([
  [' \u200b', 'EmptySignInInput'],
  ['@Alice', 'IncompleteHandle'],
  ['@alice@mastodon.social', 'InvalidSignInInput'],
  ['alice..test', 'InvalidSignInInput'],
  ['did:plc:short', 'InvalidSignInInput'],
  ['javascript:alert(1)', 'InvalidSignInInput'],
  ['file:///etc/passwd', 'InvalidSignInInput'],
  ['https://alice:secret@pds.example.org', 'InvalidSignInInput'],
  ['a'.repeat(3000), 'InvalidSignInInput'],
])('refuses input %#', (input, code) => {
  expect(() => parseSignInInput(input)).toThrow(expect.objectContaining({ code }))
})

it('takes a handle that only looks like Punycode, and offers no server that is not a URL', () => {
  const [first, ...others] = parseSignInInput('xn--a.test')
  expect(first).toEqual({ actor: { handle: 'xn--a.test' } })
  expect(others).toHaveLength(URL.canParse('https://xn--a.test') ? 1 : 0)
})

it('finds any handle under any padding and case', () => {
  const label = fc.stringMatching(/^[a-w][a-z0-9]{0,12}$/)
  const padding = fc.string({
    unit: fc.constantFrom(' ', '\t', '\n', '\u00a0', '\u200b', '\ufeff'),
  })
  const prefix = fc.constantFrom('', '@', 'at://', 'https://bsky.app/profile/')
  const property = fc.property(
    label,
    label,
    padding,
    prefix,
    padding,
    (name, domain, before, lead, after) => {
      const handle = `${name}.${domain}`
      expect(parseSignInInput(before + lead + handle.toUpperCase() + after)[0]).toEqual({
        actor: { handle },
      })
    },
  )
  fc.assert(property, { seed: 2, numRuns: 500 })
})

it('answers any text with targets or with a worded refusal', () => {
  const pieces = fc.constantFrom(
    'https://',
    'at://',
    'did:web:',
    '@',
    '/',
    ':',
    '%',
    '.',
    'a',
    '7',
    '<',
    '>',
    'profile',
    '\ud800',
    'é',
  )
  const property = fc.property(
    fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: pieces })),
    (input) => {
      let targets
      try {
        targets = parseSignInInput(input)
      } catch (error) {
        return error instanceof SignetError && error.status === 400
      }
      return targets.every(
        (target) => !('server' in target) || /^https?:\/\/[^/]+$/.test(target.server),
      )
    },
  )
  fc.assert(property, { seed: 3, numRuns: 3000 })
})
