import { callPds } from '#sandbox/accounts.ts'
import { button, expect, passHostPages, test } from './fixtures.ts'

test('a hosted handle is checked as it is typed, and changed', async ({ page, signedIn }) => {
  await signedIn()
  await page.goto('/settings')
  const box = page.getByLabel('New handle')
  await box.fill('bob')
  await expect(box).toHaveAccessibleDescription(/^Taken/)
  await box.press('Enter')
  await expect(box).toHaveAttribute('aria-invalid', 'true')

  await box.fill('Fresh-Name')
  await expect(box).toHaveAccessibleDescription(/^Available/)
  await box.press('Enter')
  await expect(page.getByText('Your handle is changed.')).toBeVisible()
  await expect(page.getByText('Signed in as fresh-name.test.')).toBeVisible()
})

test("one's own domain turns verified when its DNS record appears, and becomes the handle", async ({
  page,
  context,
  signedIn,
  world,
}) => {
  const { did } = await signedIn()
  await page.goto('/settings')
  await page.getByLabel('My own domain').check()
  const box = page.getByLabel('Your domain')
  await box.fill('https://Mine.example.org/')
  await expect(box).toHaveAccessibleDescription(/^Waiting/)
  await expect(page.getByText('_atproto.mine.example.org')).toBeVisible()

  const provider = await context.newPage()
  await provider.goto(world.network.inboxUrl)
  await provider.getByLabel('Name').fill('_atproto.mine.example.org')
  await provider.getByLabel('Value').fill(`did=${did}`)
  await button(provider, 'Save record').click()
  await expect(provider.getByRole('listitem').filter({ hasText: did })).toBeVisible()
  await provider.close()

  await expect(box).toHaveAccessibleDescription(/^Verified/)
  await button(page, 'Change handle').click()
  await expect(page.getByText('Your handle is changed.')).toBeVisible()
  await page.goto('/profile/mine.example.org')
  await expect(page.getByText('Verified handle')).toBeVisible()
})

test('the email is confirmed with the code from the inbox', async ({ page, signedIn, world }) => {
  const { email } = await signedIn()
  await page.goto('/settings')
  await button(page, 'Confirm email').click()
  const box = page.getByLabel('Code from the email')
  await box.fill('WRONG-CODE2')
  await box.press('Enter')
  await expect(box).toHaveAccessibleDescription(/That code is not right/)

  await page.reload()
  await box.fill(` ${(await world.emailedCode(email, /Confirm/)).toLowerCase().replace('-', ' ')} `)
  await box.press('Enter')
  await expect(page.getByText('Confirmed', { exact: true })).toBeVisible()
})

test("the password is changed with a code, and the rest links to the host's account page", async ({
  page,
  signedIn,
  world,
}) => {
  const { email, handle, pdsUrl } = await signedIn()
  const password = 'my next password'
  await page.goto('/settings')
  await button(page, 'Change password').click()
  await page.getByLabel('Code from the email').fill(await world.emailedCode(email, /Password/))
  await page.getByLabel('New password').fill(password)
  await button(page, 'Set password').click()
  await expect(page.getByText('Your password is changed.')).toBeVisible()
  expect(
    await callPds(pdsUrl, 'com.atproto.server.createSession', {
      json: { identifier: handle, password },
    }),
  ).toMatchObject({ handle })

  const opening = page.waitForEvent('popup')
  await page.getByRole('link', { name: 'Open account page' }).click()
  await expect(await opening).toHaveURL(new RegExp(`^${pdsUrl}/account`))
})

test('an email that was withheld at sign-in can be granted later', async ({ page, world }) => {
  const { handle, email } = await world.newAccount()
  await page.goto('/sign-in')
  await page.getByLabel('Handle or email').fill(handle)
  await page.keyboard.press('Enter')
  await page.locator('input[type=password]').fill('password')
  await button(page, 'Sign in').click()
  await page.getByRole('checkbox', { name: /Email/ }).uncheck()
  await button(page, 'Authorize').click()

  await expect(
    page.getByText('Signet needs your permission to show and confirm your email.'),
  ).toBeVisible()
  await button(page, 'Grant permission').click()
  await passHostPages(page)
  await expect(page.getByText(email)).toBeVisible()
})

test('devices are listed, and ended one by one or all at once', async ({
  page,
  signedIn,
  world,
}) => {
  const { handle } = await signedIn()
  const signInWith = (agent) => world.visitor().signIn(handle, {}, { 'user-agent': agent })
  const phone = await signInWith(
    'Mozilla/5.0 (Android 15; Mobile; rv:140.0) Gecko/140.0 Firefox/140.0',
  )
  const laptop = await signInWith(
    'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
  )
  await page.goto('/settings/sessions', { waitUntil: 'networkidle' })
  await expect(page.getByRole('heading', { name: '3 devices' })).toBeVisible()

  await button(page, 'Sign out Firefox on Android').click()
  await button(page.getByRole('dialog'), 'Sign out').click()
  await expect(page.getByRole('heading', { name: '2 devices' })).toBeVisible()
  expect([(await phone.whoAmI()).status, (await laptop.whoAmI()).status]).toEqual([401, 200])

  await button(page, 'Sign out everywhere').click()
  await expect(page.getByRole('dialog')).toContainText(
    'Both devices, this one included, lose access',
  )
  await button(page.getByRole('dialog'), 'Sign out everywhere').click()
  await expect(page.getByText('You are signed out.')).toBeVisible()
  expect((await laptop.whoAmI()).status).toBe(401)
})

test('a grant revoked at the host leads through sign-in and back to the same page', async ({
  page,
  context,
  signedIn,
  world,
}) => {
  const account = await signedIn()
  await page.goto('/', { waitUntil: 'networkidle' })
  await world.revokeAtPds(account)
  await page.getByRole('link', { name: 'Settings', exact: true }).click()
  await expect(page.getByText('Your session has ended.')).toBeVisible()
  await expect(page.getByRole('banner').getByRole('link', { name: 'Sign in' })).toBeVisible()
  expect((await context.cookies()).map(({ name }) => name)).not.toContain('signet_session')

  await page.getByLabel('Handle or email').fill(account.handle)
  await page.keyboard.press('Enter')
  await passHostPages(page)
  await expect(page).toHaveURL('/settings')
})

test('a tab left open changes nothing once another account has signed in', async ({
  page,
  signedIn,
}) => {
  await signedIn()
  await page.goto('/settings')
  await page.getByLabel('My own domain').check()
  const other = await signedIn()
  await page.getByLabel('Your domain').fill('me.example.net')
  await expect(page.getByText('This browser has signed in to another account')).toBeVisible()
  await expect(page.getByText('_atproto.me.example.net')).toBeVisible()

  await page.getByLabel('A name from my host').check()
  await page.getByLabel('New handle').fill('meant-for-first')
  const answer = page.waitForResponse(/api\/handle/)
  await button(page, 'Change handle').click()
  expect((await answer).status()).toBe(409)
  await expect(button(page, 'Sign in again')).toBeVisible()
  expect((await other.browser.whoAmI()).body.handle).toBe(other.handle)
})
