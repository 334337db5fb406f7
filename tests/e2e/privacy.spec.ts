import { ATTACHMENT } from '#lib/network/lexicons/collections.ts'
import { axeFindings, provideAxe } from '../support/axe.ts'
import { HEIC, PLACE, taggedPhoto } from '../support/photos.ts'
import { activity, contributor, storedRecords, write } from '../support/records.ts'
import { button, expect, test } from './fixtures.ts'

const box = (page) => page.getByRole('checkbox', { name: 'Keep the original file' })

async function chooseEvidence(page, file) {
  await page.goto(`/records/new?type=${ATTACHMENT}`)
  await page
    .getByLabel(/^Title/)
    .first()
    .fill('Evidence')
  const content = page.locator('fieldset[name=content]')
  await content.getByRole('button', { name: /^Add/ }).click()
  await content.getByRole('combobox').selectOption('org.hypercerts.defs#smallBlob')
  await content.locator('button:enabled + input[type=file]').setInputFiles(file)
}

/** Saves the form, and gives the file as the host serves it. */
async function publish(page, account) {
  await expect(page.getByRole('progressbar')).toBeHidden()
  await page.locator('main button[type=submit]').click()
  await expect(page.getByRole('heading', { level: 1, name: 'Evidence' })).toBeVisible()
  const [{ value }] = await storedRecords(account, ATTACHMENT)
  const query = new URLSearchParams({ did: account.did, cid: value.content[0].blob.ref.$link })
  const served = await fetch(`${account.pdsUrl}/xrpc/com.atproto.sync.getBlob?${query}`)
  return Buffer.from(await served.arrayBuffer())
}

test('evidence loses its position, unless the box is ticked when it is saved', async ({
  page,
  signedIn,
}) => {
  const me = await signedIn()
  const file = { name: 'shore.dat', mimeType: 'text/plain', buffer: await taggedPhoto() }
  for (const clicks of [0, 1, 2]) {
    await chooseEvidence(page, file)
    await expect(page.getByText(file.name)).toBeVisible()
    for (let click = 0; click < clicks; click++) {
      await expect(page.getByRole('progressbar')).toBeHidden()
      await Promise.all([page.waitForResponse(/uploadBlob|records\/file/), box(page).click()])
    }
    const stored = await publish(page, me)
    expect([stored.includes(PLACE), stored.equals(file.buffer)]).toEqual([
      clicks === 1,
      clicks === 1,
    ])
  }
})

test('a file that cannot be stripped is attached only while the box is ticked', async ({
  page,
  signedIn,
}) => {
  const me = await signedIn()
  await chooseEvidence(page, { name: 'shore.heic', mimeType: 'image/heic', buffer: HEIC })
  for (const isLast of [false, true]) {
    await expect(page.getByText('shore.heic This file may say where it was made')).toBeVisible()
    await expect(page.getByText('shore.heic ·')).toBeHidden()
    await box(page).check()
    await expect(page.getByText('shore.heic ·')).toBeVisible()
    if (!isLast) await box(page).uncheck()
  }
  expect(await publish(page, me)).toEqual(HEIC)
})

for (const [locale, width, words] of [
  ['en', 1280, { mute: 'Mute', undo: 'Undo', list: 'Muted accounts', unmute: 'Unmute' }],
  [
    'fr-CA',
    375,
    { mute: 'Masquer le compte', undo: 'Annuler', list: 'Comptes masqués', unmute: 'Rétablir' },
  ],
]) {
  test.describe(`in ${locale}, ${width} px wide`, () => {
    test.use({ locale, viewport: { width, height: 800 } })

    test('an account is muted from its row and unmuted, by keyboard', async ({
      page,
      world,
      signedIn,
    }) => {
      const [me, pest] = [await signedIn(), await world.newAccount('two')]
      await write(pest, activity({ title: 'Pest words', contributors: [contributor(me.did)] }))
      const row = page.getByRole('link', { name: 'Pest words' })
      async function press(name) {
        await expect(button(page, name)).toBeEnabled()
        expect(await axeFindings(page)).toEqual([])
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width)
        await Promise.all([page.waitForEvent('load'), button(page, name).press('Enter')])
      }

      await provideAxe(page)
      await expect(async () => {
        await page.goto('/notifications')
        await expect(row).toBeVisible({ timeout: 500 })
      }).toPass()
      await press(`${words.mute} ${pest.handle}`)
      await expect(page.getByRole('status').filter({ hasText: pest.handle })).toBeVisible()
      await expect(row).toBeHidden()
      await press(words.undo)
      await press(`${words.mute} ${pest.handle}`)
      await page.getByRole('link', { name: words.list }).press('Enter')
      await press(`${words.unmute} ${pest.handle}`)
      await page.goto('/notifications')
      await expect(row).toBeVisible()
    })
  })
}
