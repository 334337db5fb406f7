import { TID } from '@atproto/common-web'
import {
  ACTIVITY,
  ATTACHMENT,
  BADGE,
  BADGE_AWARD,
  BOARD,
  COLLECTION,
  EVALUATION,
  LOCATION,
  MEASUREMENT,
  RECEIPT,
} from '#lib/network/lexicons/collections.ts'
import type { RecordValue } from '#lib/network/lexicons/validator.ts'
import type { RepoWriter } from '#lib/network/repo/writer.ts'
import { decodeAnswer } from '#lib/platform/outbound/xrpc.ts'
import type { Services } from '#server/services.ts'

const SAMPLE = 'Sample data: none of this took place.'
const SHORE = [
  [39.5032, -4.4191],
  [39.5121, -4.4148],
  [39.5176, -4.4203],
  [39.5158, -4.4291],
  [39.5094, -4.4262],
  [39.5051, -4.4279],
  [39.5032, -4.4191],
]

const account = (did: string) => ({ $type: 'app.certified.defs#did', did })
const contributor = (identity: string, role: string, contributionWeight: string) => ({
  contributorIdentity: { $type: `${ACTIVITY}#contributorIdentity`, identity },
  contributionDetails: { $type: `${ACTIVITY}#contributorRole`, role },
  contributionWeight,
})

/** A small project of Alice's, written as the pages would write it. Bob has one activity left to acknowledge. */
export async function seedProject(
  services: Services,
  { alice, bob, carol }: Record<'alice' | 'bob' | 'carol', RepoWriter>,
): Promise<void> {
  const save = (writer: RepoWriter, collection: string, record: RecordValue) =>
    services.records.save(writer, {
      collection,
      rkey: TID.nextStr(),
      swap: null,
      record: { ...record, createdAt: new Date().toISOString() },
    })

  const shore = await save(alice, LOCATION, {
    name: 'East shore plots (sample)',
    lpVersion: '1.0',
    srs: 'http://www.opengis.net/def/crs/OGC/1.3/CRS84',
    locationType: 'geojson',
    location: {
      $type: `${LOCATION}#string`,
      string: JSON.stringify({ type: 'Polygon', coordinates: [SHORE] }),
    },
  })
  const rights = await save(alice, 'org.hypercerts.claim.rights', {
    rightsName: 'Public display (sample)',
    rightsType: 'display',
    rightsDescription: 'Funders may show this claim in their own reports.',
  })
  const work = {
    locations: [shore],
    rights,
    workScope: { $type: `${ACTIVITY}#workScopeString`, scope: 'Mangrove restoration' },
  }
  const planting = await save(alice, ACTIVITY, {
    ...work,
    title: 'Replanting the east shore (sample)',
    shortDescription: `4,200 seedlings planted over one rainy season, with @bob.test running the nursery. ${SAMPLE}`,
    description: {
      $type: 'org.hypercerts.defs#descriptionString',
      value:
        'The east shore lost its trees to cutting and then its soil to the tide.\n\nSeedlings were raised for six months, then planted in rows behind a brushwood fence. Each plot is counted twice a year.',
    },
    startDate: '2025-03-01T00:00:00.000Z',
    endDate: '2025-06-30T00:00:00.000Z',
    contributors: [
      contributor(alice.did, 'Coordination', '3'),
      contributor(bob.did, 'Nursery', '4'),
      contributor('Village volunteers', 'Planting', '5'),
    ],
  })
  const survey = await save(alice, ACTIVITY, {
    ...work,
    title: 'First survival count (sample)',
    shortDescription: `Every tenth row was counted six months after planting. ${SAMPLE}`,
    startDate: '2025-12-08T00:00:00.000Z',
    endDate: '2025-12-12T00:00:00.000Z',
    contributors: [contributor(alice.did, 'Counting', '1'), contributor(bob.did, 'Boat', '1')],
  })
  const project = await save(alice, COLLECTION, {
    type: 'project',
    title: 'East shore mangroves (sample)',
    shortDescription: `Bringing back the mangroves of one bay. ${SAMPLE}`,
    items: [
      { itemIdentifier: planting, itemWeight: '4' },
      { itemIdentifier: survey, itemWeight: '1' },
    ],
    location: shore,
  })
  await save(alice, BOARD, { subject: project })

  const counts = await alice.uploadBlob({
    type: 'text/csv',
    bytes: Buffer.from('plot,planted,alive\nA,140,118\nB,150,121\nC,130,101\n'),
  })
  const { blob } = decodeAnswer(counts) as { blob: unknown }
  await save(alice, ATTACHMENT, {
    title: 'Plot counts (sample)',
    contentType: 'evidence',
    subjects: [planting],
    content: [{ $type: 'org.hypercerts.defs#smallBlob', blob }],
  })
  const survival = await save(alice, MEASUREMENT, {
    metric: 'Seedlings alive after six months (sample)',
    value: '81',
    unit: '%',
    subjects: [planting],
  })
  await save(carol, EVALUATION, {
    subject: planting,
    summary: `The counts match a site visit, and the fence has held. ${SAMPLE}`,
    evaluators: [{ did: carol.did }],
    measurements: [survival],
    score: { min: '0', max: '10', value: '8' },
  })
  const paid = await save(carol, RECEIPT, {
    for: planting,
    from: account(carol.did),
    to: account(alice.did),
    amount: '2500',
    currency: 'EUR',
    notes: SAMPLE,
  })

  const badge = await save(carol, BADGE, {
    title: 'Site visited (sample)',
    badgeType: 'verification',
    description: SAMPLE,
    allowedIssuers: [{ did: carol.did }],
  })
  const award = await save(carol, BADGE_AWARD, { badge, subject: account(alice.did) })
  await services.records.acknowledge(alice, { ...award, isYes: true })
  await services.records.acknowledge(alice, { ...paid, isYes: true })
  await services.records.acknowledge(bob, { ...planting, isYes: true })
  const proof = await services.records.countersign(carol, { ...planting, note: SAMPLE })
  await services.records.attachProof(alice, { ...planting, proof: proof.uri })
}
