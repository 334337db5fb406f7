import fc from 'fast-check'
import { expect, it } from 'vitest'
import { olderRecords } from '../../../../tests/support/older-records.ts'
import { seeded } from '../../../../tests/support/properties.ts'
import { ACTIVITY, COLLECTION, LOCATION, MEASUREMENT } from './collections.ts'
import { OLDER_FIELDS } from './older-fields.ts'
import { modernize } from './older-shapes.ts'
import { createRecordValidator } from './validator.ts'

const validator = await createRecordValidator()
const did = 'did:plc:aaaaaaaaaaaaaaaaaaaaaaaa'
const cid = 'bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku'
const picture = { $type: 'blob', ref: { $link: cid }, mimeType: 'image/png', size: 9 }
const subject = { uri: `at://${did}/${ACTIVITY}/3kaaaaaaaaaa2`, cid }

it.each(Object.entries(olderRecords({ did, subject, picture, boundary: picture })))(
  'makes a valid record of %s',
  (_what, [older, today]) => {
    const stored = { ...older, createdAt: '2026-01-01T00:00:00Z' }
    const { collection, record, isOlder } = modernize(stored.$type, stored)
    expect(isOlder).toBe(true)
    expect(record).toMatchObject(today)
    expect(validator.check(collection, record)).toEqual([])
    expect(modernize(collection, record).isOlder).toBe(false)
  },
)

it.each([
  [COLLECTION, { activities: ['Planting'], coverPhoto: 'https://example.org/a.png' }],
  [MEASUREMENT, { subject: 'Birds', location: 'Kenya' }],
  [MEASUREMENT, { subject, subjects: [] }],
  [LOCATION, { srs: 'EPSG:3857', locationType: 'geojson-point', location: { blob: picture } }],
  [
    LOCATION,
    { srs: 'https://epsg.io/3857', locationType: 'geojson-point', location: { string: '{}' } },
  ],
])('leaves alone what only looks older in %s: %j', (collection, stored) => {
  expect(modernize(collection, stored).record).toBe(stored)
})

it('drops no value, changes nothing in place, and has nothing to do a second time', () => {
  const leaves = (value) =>
    typeof value === 'object' && value !== null
      ? Object.values(value).flatMap(leaves)
      : [String(value)]
  const hard = fc.constantFrom(
    did,
    subject.uri,
    subject,
    picture,
    { blocks: [] },
    { activity: subject, weight: 1 },
  )
  const anyValue = fc.oneof(hard, fc.array(hard), fc.jsonValue())
  const anyRecord = fc
    .constantFrom(...OLDER_FIELDS)
    .chain(([collection, { names = {}, values }]) =>
      fc.tuple(
        fc.constant(collection),
        fc.dictionary(fc.constantFrom(...Object.keys({ ...names, ...values })), anyValue),
      ),
    )
  const check = ([collection, stored]) => {
    const json = JSON.stringify(stored)
    const { record } = modernize(collection, stored)
    expect(JSON.stringify(stored)).toBe(json)
    expect(leaves(record)).toEqual(expect.arrayContaining(leaves(stored)))
    expect(modernize(collection, record).record).toBe(record)
  }
  fc.assert(fc.property(anyRecord, check), seeded(500))
})
