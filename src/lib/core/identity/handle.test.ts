import { expect, it } from 'vitest'
import { traceHandle } from './handle.ts'

const A = 'did:plc:aaaaaaaaaaaaaaaaaaaaaaaa'
const B = 'did:plc:bbbbbbbbbbbbbbbbbbbbbbbb'
const DOWN = new Error('timed out')
const UNREAD = { status: 'unchecked', cause: expect.any(Error) }
const answer = (value) => (value === DOWN ? Promise.reject(value) : Promise.resolve(value))

it.each([
  ['DNS alone', ['v=spf1 -all', `did=${A}`], undefined, { status: 'found', did: A }],
  ['HTTPS alone', [], `\n${A}\r\n`, { status: 'found', did: A }],
  ['both, agreeing', [`did=${A}`, `did=${A}`], A, { status: 'found', did: A }],
  ['DNS while the website is down', [`did=${A}`], DOWN, { status: 'found', did: A }],
  ['DNS and HTTPS that differ', [`did=${A}`], B, { status: 'found', did: A }],
  ['HTTPS while DNS is down', DOWN, B, { status: 'found', did: B }],
  ['two records that differ', [`did=${A}`, `did=${B}`], A, { status: 'conflict', dids: [A, B] }],
  ['nothing', ['did=nonsense'], undefined, { status: 'absent' }],
  ['DNS beside a web page', [`did=${A}`], '<!doctype html>', { status: 'found', did: A }],
  ['a web page', [], '<!doctype html>', UNREAD],
  ['plain text', [], 'Back soon', UNREAD],
  ['an empty body', [], '', UNREAD],
  ['a DID that is cut short', [], A.slice(0, -1), UNREAD],
  ['nothing, while DNS is down', DOWN, undefined, { status: 'unchecked', cause: DOWN }],
])('judges %s', async (_name, records, wellKnown, outcome) => {
  const trace = await traceHandle('alice.example.org', {
    resolveTxt: (name) => answer(name === '_atproto.alice.example.org' ? records : []),
    fetchWellKnown: ({ href }) =>
      answer(href === 'https://alice.example.org/.well-known/atproto-did' ? wellKnown : undefined),
  })
  expect(trace.outcome).toEqual(outcome)
})
