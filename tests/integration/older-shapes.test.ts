import { expect, it } from 'vitest'
import { recordPath } from '#lib/features/profile/path.ts'
import { uploadBlob } from '#sandbox/accounts.ts'
import { olderRecords } from '../support/older-records.ts'
import { plainImage } from '../support/photos.ts'
import { activity, storedRecords, write } from '../support/records.ts'
import { useWorld } from '../support/use-world.ts'

const world = useWorld({ INDEX_JOBS_IN_APP: 'true' })
const RING = [
  [39.5, -4.4],
  [39.6, -4.4],
  [39.6, -4.3],
  [39.5, -4.4],
]
const SHOWN = {
  'bare strings': 'Plain words',
  'objects with no type': 'In a document',
  'an attachment’s document': 'In a document',
  'a site': '39.6',
}

it('shows each shape that real apps have written, and upgrades it with its old address still working', async () => {
  const owner = await world.signedIn()
  const geometry = JSON.stringify({
    type: 'Feature',
    geometry: { type: 'Polygon', coordinates: [RING] },
  })
  const shapes = olderRecords({
    did: owner.did,
    subject: await write(owner, activity({ title: 'The work' })),
    picture: await uploadBlob(owner, new Blob([await plainImage(8, 8)], { type: 'image/png' })),
    boundary: await uploadBlob(owner, new Blob([geometry], { type: 'application/geo+json' })),
  })
  const page = async ({ uri }) => (await owner.browser.get(recordPath(uri))).text
  // A page's scripts and its JSON hold words that it does not show.
  const shown = (html) => html.replace(/<(script|pre)\b.*?<\/\1>/gs, '')

  for (const [what, [older, today]] of Object.entries(shapes)) {
    const seen = await write(owner, older)
    const before = await page(seen)
    expect(shown(before), what).toContain('older shape')
    expect(what === 'a site' ? before : shown(before), what).toContain(SHOWN[what] ?? 'The work')

    const { status, body } = await owner.browser.post('/api/records/upgrade', seen)
    expect(status, what).toBe(200)
    const stored = await storedRecords(owner, today.$type ?? older.$type)
    expect(stored.find(({ uri }) => uri === body.uri).value).toMatchObject(today)
    const after = shown(await page(seen))
    expect(after, what).not.toMatch(/older shape|does not fit/)
    expect(after, what).toContain(older.title ?? older.summary ?? older.metric ?? older.name)
  }
})
