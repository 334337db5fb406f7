import { unzipSync } from 'fflate'
import { recordPath } from '#lib/features/profile/path.ts'
import {
  ACTIVITY,
  BADGE_AWARD,
  COLLECTION,
  EVALUATION,
  LOCATION,
} from '#lib/network/lexicons/collections.ts'
import { serveHttp } from '#sandbox/loopback.ts'
import { plainImage } from '../support/photos.ts'
import { activity, createdAt, FOLLOW, storedRecords, write } from '../support/records.ts'
import { tempDir } from '../support/temp-dir.ts'
import { button, chooseFile, downloadOf, expect, region, test } from './fixtures.ts'

const link = (within, name) => within.getByRole('link', { name })

test('alice names bob, bob acknowledges it, and carol awards a badge that alice accepts', async ({
  page,
  world,
  become,
  context,
}) => {
  const [alice, bob, carol] = [
    await world.signedIn(),
    await world.signedIn(),
    await world.signedIn('two'),
  ]
  await become(alice)
  await page.goto('/records')
  await link(page, 'New record').click()
  await link(page, /^Activity/).click()
  await page.getByLabel('Title').fill('Reef survey')
  await page.getByLabel('Summary').fill('Three dives in May.')
  await button(page, 'Add: Contributors').click()
  await page.getByLabel('Handle or name').fill(`@${bob.handle}`)
  await button(page, 'Publish').click()
  await expect(region(page, 'Contributors')).toContainText(
    `@${bob.handle}Waiting for confirmation100%`,
  )
  const activityUrl = page.url()

  await become(bob)
  await page.goto('/records')
  await link(region(page, 'Waiting for your answer'), 'Reef survey').click()
  await button(page, 'Acknowledge').click()
  await expect(region(page, 'Contributors')).toContainText('Confirmed')

  await become(carol)
  await page.goto('/records/new')
  await link(page, /^Badge A badge/).click()
  await page.getByLabel('Kind of badge').selectOption('Certification')
  await page.getByLabel('Title').fill('Trusted diver')
  await button(page, 'Publish').click()
  await link(page, 'Add: Badge award').click()
  await page.getByLabel('Account (required)').fill(alice.handle)
  await button(page, 'Publish').click()
  await expect(region(page, 'Award')).toContainText('Not answered')
  await page.goto(`/profile/${alice.handle}`)
  await expect(region(page, 'Latest work')).toContainText('Reef survey')
  await expect(region(page, 'Badges')).toBeHidden()
  await button(page, 'Follow').click()
  await expect(button(page, 'Unfollow')).toBeVisible()

  await become(alice)
  await page.goto('/records')
  await link(region(page, 'Waiting for your answer'), /^Badge award/).click()
  await button(page, 'Accept').click()
  await expect(region(page, 'Award')).toContainText('Accepted')

  await context.clearCookies()
  await page.goto(`/profile/${alice.handle}`)
  await expect(region(page, 'Badges')).toContainText(`Trusted diver@${carol.handle}`)
  await page.goto(`/profile/${carol.handle}`)
  await expect(region(page, 'Following')).toContainText(alice.handle)
  await page.goto(activityUrl)
  await expect(region(page, 'Contributors')).toContainText('Confirmed')
  await expect(
    page.getByRole('main').getByRole('button', { name: /Delete|Sign|Acknowledge/ }),
  ).toHaveCount(0)
  expect((await storedRecords(carol, BADGE_AWARD))[0].value.subject.did).toBe(alice.did)
  expect((await storedRecords(carol, FOLLOW))[0].value.subject).toBe(alice.did)
})

test('an older shape is shown, and upgraded on request', async ({ page, signedIn }) => {
  const account = await signedIn()
  const item = await write(account, activity())
  const { uri } = await write(account, {
    $type: 'org.hypercerts.claim.collection',
    title: 'Old project',
    items: [item],
  })
  await page.goto(recordPath(uri))
  await expect(region(page, 'Items')).toContainText('Planting100%')
  await button(page, 'Upgrade').click()
  await page.getByRole('dialog').getByRole('button', { name: 'Upgrade' }).click()
  await expect(page).toHaveURL(`/records?collection=${COLLECTION}`)

  await page.goto(recordPath(uri))
  await expect(link(page, 'Edit')).toBeVisible()
  expect((await storedRecords(account, COLLECTION))[0].value.items).toEqual([
    { itemIdentifier: item },
  ])
})

test('a map takes its tiles from the server that the operator names', async ({ page, world }) => {
  await using stack = new AsyncDisposableStack()
  const [asked, tile] = [[], await plainImage(256, 256).png().toBuffer()]
  const { port } = await serveHttp(stack, 0, (request, response) => {
    asked.push(request.url)
    response.writeHead(200, { 'content-type': 'image/png' }).end(tile)
  })
  const tiles = {
    MAP_TILE_URL: `http://localhost:${port}/{z}/{x}/{y}.png`,
    MAP_ATTRIBUTION: '© <Mappers>',
  }
  const app = await world.startReplica(stack, { ...tiles, DATA_DIR: tempDir(stack) })
  const location = { $type: `${LOCATION}#string`, string: '0.001, 0.001' }
  const fields = {
    lpVersion: '1.0',
    srs: 'http://www.opengis.net/def/crs/OGC/1.3/CRS84',
    locationType: 'coordinate-decimal',
    location,
  }
  await page.goto(
    app.url +
      recordPath((await write(await world.newAccount(), { $type: LOCATION, ...fields })).uri),
  )
  await expect(page.getByRole('group', { name: 'Map' })).toContainText('© <Mappers>')
  await expect.poll(() => asked).toContain('/15/16384/16383.png')
})

test('records are previewed, imported once, and exported', async ({ page, signedIn }) => {
  const account = await signedIn()
  const lines = [
    activity({ createdAt }),
    { $type: EVALUATION, createdAt, evaluators: [] },
    activity({ title: 'Second', createdAt }),
  ].map((record) => JSON.stringify(record))
  const file = `\uFEFF${[...lines, '{"broken'].join('\r\n')}\r\n`
  const status = region(page, 'Import').getByRole('status')
  await page.goto('/settings/data', { waitUntil: 'networkidle' })
  await chooseFile(page, 'records.jsonl', file)
  await expect(status).toHaveText('Invalid (2) · Ready (2)')
  await expect(region(page, 'Import').getByRole('listitem').first()).toContainText(
    /line 2.*summary: This is required/,
  )
  expect(await storedRecords(account, ACTIVITY)).toEqual([])

  await button(page, 'Import records (2)').click()
  await expect(status).toHaveText('Invalid (2) · Imported (2)')
  const zip = await downloadOf(page, () => link(page, 'Download a zip').click())
  expect(
    Object.keys(unzipSync(zip)).filter((name) => name.startsWith(`records/${ACTIVITY}/`)),
  ).toHaveLength(2)
  expect(
    (await downloadOf(page, () => link(page, 'Download a CAR file').click())).includes(
      'Seedlings on the shore',
    ),
  ).toBe(true)

  await chooseFile(page, 'export.zip', zip)
  await expect(status).toHaveText('Already there (2)')
  await chooseFile(page, 'notes.txt', 'Dear diary')
  await expect(region(page, 'Import').getByRole('alert')).toContainText(
    'neither JSON nor JSON Lines',
  )
})
