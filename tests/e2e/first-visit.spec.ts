import { inspectPicture, phonePhoto, UPRIGHT } from '../support/photos.ts'
import { button, choosePhoto, expect, passHostPages, test } from './fixtures.ts'

test('alice signs in, changes her name and avatar, and a signed-out visitor sees them', async ({
  page,
  browser,
  world,
}) => {
  await page.goto(world.app.url.replace('127.0.0.1', 'localhost'))
  await expect(page).toHaveURL(`${world.app.url}/`)
  await page.getByRole('link', { name: 'Get started' }).click()
  await page.getByLabel('Handle or email').fill('@Alice.test ')
  await page.keyboard.press('Enter')
  await passHostPages(page)

  await expect(page.getByText('Signed in as alice.test.')).toBeVisible()
  expect(await page.evaluate(() => document.cookie)).toBe('')
  await page.getByRole('link', { name: 'Profile', exact: true }).click()
  await page.getByLabel('Name', { exact: true }).fill('Alice Éloïse 🌱')
  await choosePhoto(page, 'avatar', await phonePhoto())
  await button(page, 'Use photo').click()
  await button(page, 'Save profile').click()
  await expect(page.getByText('Your profile is saved.')).toBeVisible()
  await expect(page.getByRole('banner')).toContainText('Alice Éloïse 🌱')

  const visitor = await browser.newPage({ javaScriptEnabled: false })
  await visitor.goto('/profile/alice.test')
  await expect(visitor.getByRole('link', { name: 'Sign in' })).toBeVisible()
  await expect(visitor.getByRole('heading', { level: 1 })).toHaveText('Alice Éloïse 🌱')
  const avatar = visitor.locator('[data-picture=avatar]')
  await expect(avatar).toHaveJSProperty('naturalWidth', 256)
  for (const [address, width] of [
    [await avatar.getAttribute('src'), 256],
    ['/api/profile/picture?actor=alice.test&field=avatar', 1000],
  ]) {
    expect(await inspectPicture(await (await visitor.request.get(address)).body())).toEqual({
      width,
      height: width,
      format: 'jpeg',
      hasMetadata: false,
      colours: UPRIGHT,
    })
  }
  await visitor.close()

  await button(page, 'Sign out').click()
  await expect(page.getByText('You are signed out.')).toBeVisible()
  await page.goto('/settings')
  await expect(page).toHaveURL('/sign-in?returnTo=%2Fsettings')
})

test('a new person creates an account', async ({ page }) => {
  await page.goto('/sign-in')
  await button(page, 'Create account').click()
  await page.getByRole('textbox', { name: 'Type your username' }).fill('newcomer')
  await button(page, 'Next').click()
  await page.getByRole('textbox', { name: 'Email' }).fill('newcomer@mail.test')
  await page.locator('input[type=password]').fill('a long enough password')
  await button(page, 'Sign up').click()
  await button(page, 'Authorize').click()

  await expect(page.getByText('Signed in as newcomer.test.')).toBeVisible()
  await page.getByRole('button', { name: 'Acting as newcomer.test' }).click()
  await page.getByRole('link', { name: 'Your public profile' }).click()
  await expect(page.getByText('This account has no profile yet.')).toBeVisible()
})

test('a demo account signs in from its button, and lands on the page that was asked for', async ({
  page,
  world,
}) => {
  await page.goto('/settings/sessions')
  await expect(page.getByRole('link', { name: 'inbox' })).toHaveAttribute(
    'href',
    world.network.inboxUrl,
  )
  await button(page, 'carol.two.test').click()
  await passHostPages(page)
  await expect(page).toHaveURL('/settings/sessions')
  await expect(page.getByText('This device')).toBeVisible()
})

test('a wrong handle is explained beside the box, which keeps it', async ({ page }) => {
  await page.goto('/sign-in')
  const box = page.getByLabel('Handle or email')
  await box.fill('nobody.test')
  await button(page, 'Continue').click()
  await expect(box).toHaveAccessibleDescription(/No active account has the handle nobody\.test/)
  await expect(box).toHaveValue('nobody.test')
})

test('declining at the host is explained, and signs nobody in', async ({ page }) => {
  await page.goto('/sign-in')
  await button(page, 'bob.test').click()
  await passHostPages(page, 'Deny access')
  await expect(page.getByText(/The sign-in was cancelled on localhost/)).toBeVisible()
  expect(await (await page.request.get('/api/auth/session')).json()).toEqual({ did: null })
})
