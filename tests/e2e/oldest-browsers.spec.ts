import { button, expect, test } from './fixtures.ts'

test('every browser test runs without what the oldest browsers lack', async ({ page }) => {
  await page.goto('/')
  const kinds = await page.evaluate(() =>
    [
      URL.parse,
      Map.groupBy,
      Promise.withResolvers,
      window.Iterator,
      [].values().map,
      new Set().union,
      new ReadableStream()[Symbol.asyncIterator],
      Response.json,
      new Response().json,
    ].map((api) => typeof api),
  )
  expect(kinds).toEqual([...Array(8).fill('undefined'), 'function'])
})

test('the account menu opens and closes in a browser without popovers', async ({
  page,
  signedIn,
}) => {
  const { handle } = await signedIn()
  await page.route('**/*.css', async (route) => {
    const response = await route.fetch()
    await route.fulfill({
      response,
      body: (await response.text()).replaceAll(':popover-open', ':unknown'),
    })
  })
  await page.goto('/settings/keys')
  await expect(button(page, 'Make a key')).toBeEnabled()
  await page.locator('[popover]').evaluate((menu) => menu.removeAttribute('popover'))
  const link = page.locator('#acting-as a[href="/groups"]')
  const opener = page.getByRole('banner').getByRole('button', { name: handle }).first()

  await expect(link).toBeHidden()
  await opener.click()
  await expect(link).toBeInViewport()
  await page.getByRole('heading', { level: 1 }).click({ position: { x: 1, y: 1 } })
  await expect(link).toBeHidden()
  await opener.click()
  await link.click()
  await expect(page).toHaveURL('/groups')
})
