import fc from 'fast-check'
import { expect, it } from 'vitest'
import * as C from '#lib/network/lexicons/collections.ts'
import { seeded } from '../../../../tests/support/properties.ts'
import { amountIn, edgesOf } from './to-edges.ts'

it('reads an amount as the same number, however many zeros pad it', () => {
  const zeros = fc.nat(5).map((count) => '0'.repeat(count))
  const amounts = fc.property(fc.nat(), fc.nat(99), zeros, (whole, cents, padding) => {
    const plain = `${whole}.${String(cents).padStart(2, '0')}`
    expect(amountIn(` ${padding}${plain}${padding} `)).toBe(String(Number(plain)))
  })
  fc.assert(amounts, seeded(200))
})

it.each(['1 250,50', '5,000', '-5', '1e9', '.5', '5.', '٥', '', 5])(
  'reads no amount in %j',
  (text) => {
    expect(amountIn(text)).toBeUndefined()
  },
)

it('gives only edges that fit in a database index, whatever a record holds', () => {
  const did = 'did:web:example.org'
  const uri = fc.string({ unit: 'binary', maxLength: 2000 }).map((rest) => `at://${did}/${rest}`)
  const one = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.record({ uri }), fc.constant({ did }))
  const value = fc.oneof(one, fc.array(one), fc.array(fc.record({ itemIdentifier: one })))
  const names = 'subject subjects badge for to from matchingReceipt items context'.split(' ')
  const record = fc.record(Object.fromEntries(names.map((name) => [name, value])))
  const types = [
    C.EVALUATION,
    C.MEASUREMENT,
    C.BADGE_AWARD,
    C.RECEIPT,
    C.COLLECTION,
    C.ACKNOWLEDGEMENT,
  ]
  const fits = fc.property(fc.constantFrom(...types), record, (collection, record) => {
    const source = { uri: `at://${did}/${collection}/key`, did, collection, cid: 'cid', record }
    for (const { target } of edgesOf(source)) {
      expect(target).toMatch(/^(at:\/\/|did:)[!-~]{0,1000}$/)
    }
  })
  fc.assert(fits, seeded(200))
})
