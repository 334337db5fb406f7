export const PROFILE = 'app.certified.actor.profile'
export const FOLLOW = 'app.certified.graph.follow'
export const createdAt = '2026-01-15T12:00:00.000Z'

/** The smallest useful write: a follow, through the proxy. */
export function writeFollow({ browser, did }) {
  return browser.procedure('com.atproto.repo.createRecord', {
    repo: did,
    collection: FOLLOW,
    record: { subject: did, createdAt },
  })
}

/** What the PDS itself holds, with no Signet in between. */
export async function storedRecords({ pdsUrl, did }, collection) {
  const response = await fetch(
    `${pdsUrl}/xrpc/com.atproto.repo.listRecords?${new URLSearchParams({ repo: did, collection, limit: '100' })}`,
  )
  return (await response.json()).records
}
