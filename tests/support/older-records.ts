import * as names from '#lib/network/lexicons/collections.ts'

const { ACTIVITY, ATTACHMENT, COLLECTION, EVALUATION, MEASUREMENT } = names
const DEFS = 'org.hypercerts.defs'
const STRONG_REF = 'com.atproto.repo.strongRef'

/** Records as real apps have written them, each with what it has in today's shape. */
export function olderRecords({ did, subject, picture, boundary }) {
  const texts = { title: 'Older', shortDescription: 'From another app' }
  const blocks = [{ block: { $type: 'pub.leaflet.blocks.text', plaintext: 'In a document' } }]
  const document = { $type: 'pub.leaflet.pages.linearDocument', blocks }
  const file = { uri: 'https://example.org/report.pdf' }
  const grouping = {
    ...texts,
    activities: [{ activity: subject, weight: '2' }],
    avatar: picture,
    coverPhoto: picture,
  }
  const grouped = {
    $type: COLLECTION,
    items: [{ itemIdentifier: subject, itemWeight: '2' }],
    avatar: { $type: `${DEFS}#smallImage`, image: picture },
    banner: { $type: `${DEFS}#largeImage`, image: picture },
  }
  const location = { $type: `${DEFS}#smallBlob`, blob: boundary }
  return {
    'bare strings': [
      {
        $type: ACTIVITY,
        ...texts,
        description: 'Plain words',
        workScope: 'Reefs',
        contributors: [{ contributorIdentity: did, contributionDetails: 'Diver' }],
      },
      {
        description: { $type: `${DEFS}#descriptionString`, value: 'Plain words' },
        workScope: { $type: `${ACTIVITY}#workScopeString`, scope: 'Reefs' },
        contributors: [
          {
            contributorIdentity: { $type: `${ACTIVITY}#contributorIdentity`, identity: did },
            contributionDetails: { $type: `${ACTIVITY}#contributorRole`, role: 'Diver' },
          },
        ],
      },
    ],
    'objects with no type': [
      {
        $type: ACTIVITY,
        ...texts,
        description: { blocks },
        contributors: [{ contributorIdentity: subject, contributionDetails: subject }, subject],
      },
      {
        description: document,
        contributors: [
          {
            contributorIdentity: { $type: STRONG_REF, ...subject },
            contributionDetails: { $type: STRONG_REF, ...subject },
          },
          { contributorIdentity: { $type: STRONG_REF, ...subject } },
        ],
      },
    ],
    'an attachment’s document': [
      { $type: ATTACHMENT, ...texts, description: { blocks } },
      { description: document },
    ],
    'an evaluation': [
      {
        $type: 'org.hypercerts.claim.evaluation',
        subject,
        evaluators: [did],
        summary: 'Sound',
        score: { min: 0, max: 5, value: 4 },
      },
      {
        $type: EVALUATION,
        subject,
        evaluators: [{ did }],
        score: { min: '0', max: '5', value: '4' },
      },
    ],
    'a measurement': [
      {
        $type: 'org.hypercerts.claim.measurement',
        subject,
        measurers: [did],
        metric: 'Trees',
        unit: 'trees',
        value: '9',
      },
      { $type: MEASUREMENT, subjects: [subject], measurers: [{ did }] },
    ],
    evidence: [
      {
        $type: 'org.hypercerts.claim.evidence',
        ...texts,
        subject,
        content: file,
        relationType: 'supports',
      },
      {
        $type: ATTACHMENT,
        subjects: [subject],
        content: [{ $type: `${DEFS}#uri`, ...file }],
        contentType: 'evidence',
        relationType: 'supports',
      },
    ],
    'an attachment': [
      { $type: 'org.hypercerts.claim.attachment', ...texts, subjects: [subject] },
      { $type: ATTACHMENT, subjects: [subject] },
    ],
    'a project': [
      { $type: 'org.hypercerts.claim.project', ...grouping },
      { ...grouped, type: 'project' },
    ],
    'a collection': [{ $type: 'org.hypercerts.claim.collection', ...grouping }, grouped],
    'a site': [
      {
        $type: names.LOCATION,
        name: 'Site',
        lpVersion: '1.0.0',
        srs: 'https://epsg.io/3857',
        locationType: 'geojson-point',
        location,
      },
      { srs: 'http://www.opengis.net/def/crs/OGC/1.3/CRS84', locationType: 'geojson', location },
    ],
  }
}
