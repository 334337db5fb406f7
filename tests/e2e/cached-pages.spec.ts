import { CRS84 } from '#lib/features/locations/geo/srs.ts'
import { LOCATION } from '#lib/network/lexicons/collections.ts'
import { uploadBlob } from '#sandbox/accounts.ts'
import { plainImage } from '../support/photos.ts'
import { activity, write } from '../support/records.ts'
import { expect, test } from './fixtures.ts'

async function keptClaim(world) {
  const account = await world.newAccount()
  const photo = new Blob([await plainImage(3000, 1000).jpeg().toBuffer()], { type: 'image/jpeg' })
  const place = await write(account, {
    $type: LOCATION,
    lpVersion: '1.0',
    srs: CRS84,
    locationType: 'coordinate-decimal',
    location: { $type: `${LOCATION}#string`, string: '-4.4, 39.5' },
  })
  const { uri } = await write(
    account,
    activity({
      title: 'Récifs 🪸 </script>\r\n\u2028',
      image: { $type: 'org.hypercerts.defs#smallImage', image: await uploadBlob(account, photo) },
      locations: [place],
    }),
  )
  const path = uri.replace('at://', '/records/')
  await expect.poll(async () => (await world.visitor().get(path)).headers.etag).toBeTruthy()
  return path
}

test('a kept page runs its scripts under hashes, also after a 304', async ({ page, world }) => {
  const path = await keptClaim(world)
  const devtools = await page.context().newCDPSession(page)
  await devtools.send('Network.enable')
  let status
  devtools.on('Network.responseReceivedExtraInfo', ({ statusCode, headers }) => {
    if (headers['content-security-policy']?.includes('sha256-')) status = statusCode
  })
  const warnings = []
  page.on(
    'console',
    (message) => /integrity|preload/i.test(message.text()) && warnings.push(message.text()),
  )

  async function visit() {
    await page.goto('about:blank')
    const policy = (await page.goto(path)).headers()['content-security-policy']
    expect(policy).toMatch(/script-src ('sha256-[^']+' )+'strict-dynamic';/)
    // The map is drawn by a script that the page's own scripts load once it has hydrated.
    await page.getByRole('region', { name: 'Location' }).first().scrollIntoViewIfNeeded()
    await expect(page.locator('.leaflet-container')).toBeVisible()
    return status
  }
  expect(await visit()).toBe(200)
  await expect.poll(visit, { timeout: 60_000 }).toBe(304)
  expect(warnings).toEqual([])
  expect(await page.locator('[data-picture=banner]').evaluate((img) => img.currentSrc)).toMatch(
    /width=800$/,
  )
})

test('a script that is slipped into a kept page does not run', async ({ context, world }) => {
  const path = await keptClaim(world)
  // The fixture's own page would fail the test for the violation that is wanted here.
  const page = await context.newPage()
  await page.route(`**${path}`, async (route) => {
    const response = await route.fetch()
    const slipped =
      '<script>window.slipped = true</script><script nonce="">window.slipped = true</script>'
    await route.fulfill({
      response,
      body: (await response.text()).replace('</main>', `</main>${slipped}`),
    })
  })
  await page.goto(path)
  expect(await page.evaluate(() => [window.slipped, Array.isArray(window.__next_f)])).toEqual([
    undefined,
    true,
  ])
})
