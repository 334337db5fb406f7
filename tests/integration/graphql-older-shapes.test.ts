import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import { store } from '../support/index-writes.ts'
import { DATABASES, openIndex } from '../support/index.ts'
import { olderRecords } from '../support/older-records.ts'
import { activity } from '../support/records.ts'
import { erase, madeUpDid, put, refTo, uriOf } from '../support/streams.ts'
import { tempDir } from '../support/temp-dir.ts'

const OLDER = 'org.hypercerts.claim.measurement'
const properties = { subject: { type: 'ref', ref: 'com.atproto.repo.strongRef' } }
const LEXICON = {
  lexicon: 1,
  id: OLDER,
  defs: { main: { type: 'record', key: 'tid', record: { type: 'object', properties } } },
}

describe.each(DATABASES)('on %s', (kind) => {
  it('serves older shapes as today’s types, and still under their own names and addresses', async () => {
    await using stack = new AsyncDisposableStack()
    const LEXICON_DIR = tempDir(stack)
    writeFileSync(join(LEXICON_DIR, 'older.json'), JSON.stringify(LEXICON))
    const index = await openIndex(stack, kind, { LEXICON_DIR })
    const did = madeUpDid('author')
    const claim = put(did, activity())
    const subject = refTo(claim)
    const picture = { $type: 'blob', ref: { $link: 'bafkreiabc' }, mimeType: 'image/png', size: 9 }
    const shapes = Object.entries(olderRecords({ did, subject, picture, boundary: picture }))
    const events = Object.fromEntries(shapes.map(([what, [older]]) => [what, put(did, older)]))
    await store(index, claim, ...Object.values(events))
    const nodes = async (list, fields) =>
      (await index.ask(`{ ${list} { edges { node { ${fields} } } } }`)).edges.map(
        ({ node }) => node,
      )

    expect(
      await nodes(
        'orgHypercertsClaimActivity(search: "plain reefs")',
        `description { ... on OrgHypercertsDefsDescriptionString { value } }
        contributors { contributorIdentity { ... on OrgHypercertsClaimActivityContributorIdentity { identity } } }`,
      ),
    ).toEqual([
      {
        description: { value: 'Plain words' },
        contributors: [{ contributorIdentity: { identity: did } }],
      },
    ])
    expect(
      await nodes(
        'orgHypercertsCollection(where: { type: { eq: "project" } })',
        'items { itemWeight itemIdentifier { isCurrent } }',
      ),
    ).toEqual([{ items: [{ itemWeight: '2', itemIdentifier: { isCurrent: true } }] }])
    expect(await nodes('appCertifiedLocation', 'locationType json')).toMatchObject([
      { locationType: 'geojson', json: { locationType: 'geojson-point' } },
    ])

    const measurement = events['a measurement']
    const uri = uriOf(measurement)
    const upgraded = put(
      did,
      { ...Object.fromEntries(shapes)['a measurement'][1], value: '9' },
      measurement.commit.rkey,
    )
    expect(await nodes('orgHypercertsContextMeasurement', 'uri subjects { uri cid }')).toEqual([
      { uri, subjects: [subject] },
    ])
    expect(await nodes('orgHypercertsClaimMeasurement', 'subject { uri cid }')).toEqual([
      { subject },
    ])
    expect(
      await index.ask(`{ orgHypercertsClaimMeasurementByUri(uri: "${uri}") { uri } }`),
    ).toEqual({ uri })
    for (const what of ['evidence', 'a project', 'an evaluation']) {
      const { collection, record } = events[what].commit
      for (const args of [
        `collection: "${collection}"`,
        `where: { collection: { eq: "${collection}" } }`,
      ]) {
        expect(await nodes(`records(${args})`, 'value')).toEqual([{ value: record }])
      }
    }

    const review = put(did, {
      $type: 'org.hypercerts.context.evaluation',
      measurements: [refTo(measurement)],
    })
    await store(index, review, erase(measurement), upgraded)
    expect(await index.ask(`{ record(uri: "${uri}") { uri backlinks { totalCount } } }`)).toEqual({
      uri: currentUri(uri),
      backlinks: { totalCount: 1 },
    })
  })
})
