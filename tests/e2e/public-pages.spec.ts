import { putRecord } from '#sandbox/accounts.ts'
import { createdAt, PROFILE } from '../support/records.ts'
import { button, expect, test } from './fixtures.ts'

test('markup as a name and javascript: as a website both stay text', async ({ page, world }) => {
  const account = await world.newAccount()
  const displayName = '</title><img src=x onerror=alert(1)><b>"Hi"</b>'
  const description = '</script><script>alert(2)</script>'
  await putRecord(account, PROFILE, 'self', {
    displayName,
    description,
    website: 'javascript:alert(3)',
    createdAt,
  })
  await page.goto(`/profile/${account.handle}`)

  await expect(page.getByRole('heading', { level: 1 })).toHaveText(displayName)
  await expect(page).toHaveTitle(`${displayName} (@${account.handle}) · Signet`)
  await expect(page.getByRole('article')).toContainText(description)
  await expect(page.getByRole('article')).toContainText('javascript:alert(3)')
  await expect(page.getByRole('article').locator('a, b, img, script')).toHaveCount(0)
})

test('the DID is one click away, with a copy button', async ({ page, context, world }) => {
  const { did, handle } = await world.newAccount()
  await context.grantPermissions(['clipboard-read', 'clipboard-write'])
  await page.goto(`/profile/${handle}`, { waitUntil: 'networkidle' })
  await expect(page.getByText(did)).toBeHidden()
  await page.getByText('Technical details').click()
  await button(page, 'Copy (DID)').click()
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(did)
})

test('a part of a page that fails to load leads to the error page', async ({ page, signedIn }) => {
  await signedIn()
  await page.goto('/settings/sessions', { waitUntil: 'networkidle' })
  await page.route('**/_next/static/**', (route) => route.abort())
  await button(page, 'Sign out everywhere').click()
  await expect(page.getByRole('heading', { name: 'Something went wrong' })).toBeVisible()
  await page.unrouteAll()
  await button(page, 'Try again').click()
  await expect(page.getByRole('heading', { name: 'Devices', exact: true })).toBeVisible()
})

test.describe('with scripts off', () => {
  test.use({ javaScriptEnabled: false })

  test('a profile can be looked up and read, in either language', async ({ page }) => {
    await page.goto('/')
    await page.getByLabel('Handle or DID').fill('https://bsky.app/profile/carol.two.test')
    await button(page, 'View').click()
    await expect(page.getByRole('heading', { name: 'Carol' })).toBeVisible()
    await button(page, 'Français').click()
    await expect(page).toHaveURL('/profile/carol.two.test')
    await expect(page.getByText(/^Inscrite en /)).toBeVisible()
  })

  for (const [path, heading] of [
    ['/missing', 'Page not found'],
    ['/profile/nobody.test', 'Profile not found'],
  ]) {
    test(`${path} is a 404 that can be read`, async ({ page }) => {
      expect((await page.goto(path)).status()).toBe(404)
      await expect(page.getByRole('heading', { name: heading })).toBeVisible()
    })
  }

  test('the sign-in form explains a mistake, keeps the text, and reaches the host', async ({
    page,
    world,
  }) => {
    await page.goto('/sign-in')
    const box = page.getByLabel('Handle or email')
    await box.fill('alice')
    await box.press('Enter')
    await expect(box).toHaveAccessibleDescription(/Enter the whole handle/)
    await expect(box).toHaveValue('alice')
    await box.fill('alice.test')
    await box.press('Enter')
    await expect(page).toHaveURL(new RegExp(`^${world.network.one.url}/oauth/authorize`))
  })
})
