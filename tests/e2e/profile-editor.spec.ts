import { putRecord } from '#sandbox/accounts.ts'
import { loseTheReply } from '../support/faults.ts'
import { HEIC, plainImage, SVG } from '../support/photos.ts'
import { createdAt, PROFILE, storedRecords } from '../support/records.ts'
import { button, choosePhoto, expect, passHostPages, test } from './fixtures.ts'

const stored = async (account) => (await storedRecords(account, PROFILE))[0]?.value

async function saveSuccessfully(page) {
  await button(page, 'Save profile').click()
  await expect(page.getByText('Your profile is saved.')).toBeVisible()
  await expect(button(page, 'Save profile')).toHaveAttribute('aria-busy', 'false')
}

test('errors stand beside their fields, and nothing typed is lost', async ({ page, signedIn }) => {
  const account = await signedIn()
  await page.goto('/settings/profile')
  await page.getByLabel('Pronouns').fill('x')
  await expect(page.getByText('Unsaved changes')).toBeVisible()
  await page.getByLabel('Pronouns').fill('')
  await expect(page.getByText('Unsaved changes')).toBeHidden()

  await page.getByLabel('Name', { exact: true }).fill('é'.repeat(65))
  await page.getByLabel('About you').fill('Kept')
  await page.getByLabel('Website').fill('javascript:alert(1)')
  await expect(page.getByText('65 / 64')).toBeVisible()
  await button(page, 'Save profile').click()
  await expect(page.getByLabel('Name', { exact: true })).toHaveAccessibleDescription(
    'Use at most 64 characters; this has 65.',
  )
  await expect(page.getByLabel('Website')).toHaveAccessibleDescription(/Enter a web address/)

  await page.reload()
  await expect(page.getByLabel('About you')).toHaveValue('Kept')
  await page.getByLabel('Name', { exact: true }).fill('Short')
  await page.getByLabel('Website').fill('example.org')
  await saveSuccessfully(page)
  await expect(page.getByLabel('Website')).toHaveValue('https://example.org')
  expect(await stored(account)).toMatchObject({ displayName: 'Short', description: 'Kept' })
})

test('a banner is cropped by keyboard, saved and removed', async ({ page, signedIn }) => {
  const account = await signedIn()
  await page.goto('/settings/profile')
  await choosePhoto(page, 'banner', await plainImage(1200, 1200).png().toBuffer(), 'image/png')
  await page.getByLabel('Zoom').press('End')
  await button(page, 'Use photo').press('Enter')
  await expect(button(page, 'Choose banner')).toBeFocused()
  await saveSuccessfully(page)
  const banner = page.locator('[data-picture=banner]')
  await expect(banner).toHaveAttribute('src', /api\/picture/)
  // It is 300 by 100. That width stands for 800 in a column of 768, so both sides count as 4% less.
  await expect(banner).toHaveJSProperty('naturalWidth', 288)
  await expect(banner).toHaveJSProperty('naturalHeight', 96)

  await button(page, 'Remove banner').click()
  await saveSuccessfully(page)
  expect(await stored(account)).not.toHaveProperty('banner')
})

test('HEIC and SVG are refused with the file and the formats named', async ({ page, signedIn }) => {
  await signedIn()
  await page.goto('/settings/profile')
  await choosePhoto(page, 'avatar', HEIC, 'image/heic')
  await choosePhoto(page, 'banner', SVG, 'image/svg+xml')
  await expect(page.getByText(/^photo That file .*Use JPEG, PNG, WebP, GIF or AVIF/)).toHaveCount(2)
})

test('an edit made elsewhere is a conflict, which shows what would be replaced and keeps the rest', async ({
  page,
  signedIn,
}) => {
  const account = await signedIn()
  await page.goto('/settings/profile')
  await page.getByLabel('Name', { exact: true }).fill('From this tab')
  await putRecord(account, PROFILE, 'self', {
    displayName: 'Their name',
    description: 'From another app',
    createdAt,
  })
  await button(page, 'Save profile').click()
  await expect(page.getByText('This was changed somewhere else')).toBeVisible()
  await expect(page.getByLabel('About you')).toHaveValue('From another app')
  await expect(page.getByLabel('Name', { exact: true })).toHaveAccessibleDescription(
    'Saving replaces what was written elsewhere: Their name',
  )

  await saveSuccessfully(page)
  expect(await stored(account)).toMatchObject({
    displayName: 'From this tab',
    description: 'From another app',
  })
})

test('the draft survives a lost refresh, the sign-out after it, and signing in again', async ({
  page,
  signedIn,
  world,
}) => {
  const account = await signedIn()
  await page.goto('/settings/profile')
  await page.getByLabel('Name', { exact: true }).fill('Written before the fault')
  await choosePhoto(page, 'avatar', await plainImage(400, 400).jpeg().toBuffer())
  await button(page, 'Use photo').click()

  await world.expireToken(account.browser)
  world.faults.inject('one', '/oauth/token', loseTheReply)
  await button(page, 'Save profile').click()
  await expect(page.getByText('is not answering right now')).toBeVisible()
  world.faults.clear()
  await button(page, 'Save profile').click()
  await button(page, 'Sign in again').click()
  await passHostPages(page)

  await expect(page).toHaveURL('/settings/profile')
  await expect(page.getByLabel('Name', { exact: true })).toHaveValue('Written before the fault')
  await saveSuccessfully(page)
  expect(await stored(account)).toMatchObject({
    displayName: 'Written before the fault',
    avatar: { image: { mimeType: 'image/jpeg' } },
  })
})

test('a missing scope is a permission to grant, not a sign-out', async ({
  page,
  signedIn,
  world,
}) => {
  const account = await signedIn({ narrow: 'atproto' })
  await page.goto('/settings/profile')
  await page.getByLabel('Name', { exact: true }).fill('Allowed now')
  await button(page, 'Save profile').click()
  await expect(page.getByText('Signet needs your permission for this.')).toBeVisible()
  await expect(button(page, 'Sign out')).toBeVisible()

  await button(page, 'Grant permission').click()
  await passHostPages(page)
  await expect(page.getByLabel('Name', { exact: true })).toHaveValue('Allowed now')
  await saveSuccessfully(page)
  expect(await world.grantsAtPds(account)).toHaveLength(1)
})
