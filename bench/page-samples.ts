import { CRS84 } from '#lib/features/locations/geo/srs.ts'
import * as C from '#lib/network/lexicons/collections.ts'
import { uploadBlob } from '#sandbox/accounts.ts'
import { answer, award, badge, measurement, receipt, review } from '../tests/support/backing.ts'
import { plainImage } from '../tests/support/photos.ts'
import { activity, contributor, write } from '../tests/support/records.ts'

const AUTHORS = 40
const SQUARE = {
  type: 'Polygon',
  coordinates: [
    [
      [39, -4],
      [39.1, -4],
      [39.1, -4.1],
      [39, -4.1],
      [39, -4],
    ],
  ],
}

async function writeClaim(owner, others, title) {
  const upload = (bytes, type) => uploadBlob(owner, new Blob([bytes], { type }))
  const place = await write(owner, {
    $type: C.LOCATION,
    lpVersion: '1.0',
    srs: CRS84,
    locationType: 'geojson',
    location: {
      $type: 'org.hypercerts.defs#smallBlob',
      blob: await upload(JSON.stringify({ ...SQUARE, title }), 'application/octet-stream'),
    },
  })
  const photo = await upload(await plainImage(1200, 400).jpeg().toBuffer(), 'image/jpeg')
  return write(
    owner,
    activity({
      title,
      image: { $type: 'org.hypercerts.defs#smallImage', image: photo },
      contributors: others.slice(0, 5).map(({ did }) => contributor(did)),
      locations: [place],
    }),
  )
}

/**
 * Writes to a real PDS a claim with a picture, a shape in a blob and 200 related records. Each of 40
 * accounts gives a review, a measurement, evidence, a receipt and an endorsement, and follows its author.
 */
export async function writeSamples(world) {
  const accounts = []
  for (let at = 0; at <= AUTHORS; at++) {
    const account = await world.newAccount()
    await write(
      account,
      { $type: C.CERTIFIED_PROFILE, displayName: `Sample account ${at}` },
      'self',
    )
    accounts.push(account)
  }
  const [owner, ...others] = accounts
  const claim = await writeClaim(owner, others, 'Sample: mangroves')
  for (const [at, other] of others.entries()) {
    await write(other, review(claim))
    await write(other, measurement([claim], String(at)))
    await write(other, { $type: C.ATTACHMENT, title: `Sample report ${at}`, subjects: [claim] })
    await write(other, award(await write(other, badge('endorsement')), claim))
    const paid = await write(other, receipt(other, owner, claim))
    if (at % 2 === 0) await write(owner, answer(paid))
    await write(other, { $type: C.FOLLOW, subject: owner.did })
    await write(other, activity({ title: `Sample planting ${at}` }))
  }
  return { accounts, owner, claim }
}
