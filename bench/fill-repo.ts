import { callPds } from '#sandbox/accounts.ts'

export const FILLED_COLLECTION = 'org.hypercerts.claim.activity'

const BATCH = 200

/** Adds `count` activities of about 400 bytes each. `first` numbers them on from an earlier call. */
export async function fillRepo({ pdsUrl, did, accessJwt: token }, count, first = 0) {
  for (let done = 0; done < count; done += BATCH) {
    const writes = Array.from({ length: Math.min(BATCH, count - done) }, (_, index) => ({
      $type: 'com.atproto.repo.applyWrites#create',
      collection: FILLED_COLLECTION,
      value: {
        $type: FILLED_COLLECTION,
        title: `Planting day ${first + done + index}`,
        shortDescription: 'Native trees along the river, with a survival count a year on. '.repeat(
          4,
        ),
        createdAt: '2026-05-01T12:00:00.000Z',
      },
    }))
    await callPds(pdsUrl, 'com.atproto.repo.applyWrites', { token, json: { repo: did, writes } })
  }
}
