import { createAuth } from '#lib/auth/auth.ts'
import { createNetwork } from '#lib/network/network.ts'
import { loadConfig } from '#lib/platform/config/load-config.ts'
import { createLog } from '#lib/platform/log.ts'
import { createSealer } from '#lib/platform/sealer.ts'
import { PASSWORD } from '#sandbox/accounts.ts'
import { axeFindings, provideAxe } from '../support/axe.ts'
import { answerWith } from '../support/faults.ts'
import { SECRET } from '../support/world.ts'
import { button, expect, test } from './fixtures.ts'

test('where the host takes no sign-ups, a person is led to import an account', async ({
  page,
  world,
  signedIn,
}) => {
  await provideAxe(page)
  await signedIn()
  const { handle } = await world.newAccount()
  const server = { availableUserDomains: ['.test'], phoneVerificationRequired: true }
  world.faults.inject('one', 'describeServer', answerWith(200, server))
  await page.goto('/groups/new')
  await expect(page.getByRole('link', { name: /^Open localhost/ })).toHaveAttribute(
    'href',
    world.network.one.url,
  )
  await expect(button(page, 'Create group')).toHaveCount(0)
  for (const width of [375, 1280]) {
    await page.setViewportSize({ width, height: 800 })
    expect(await axeFindings(page)).toEqual([])
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width)
  }

  await page.getByLabel('The account’s handle or DID').fill(handle)
  await page.getByLabel('Its password, or an app password').fill(PASSWORD)
  await button(page, 'Import account').click()
  await expect(page).toHaveURL('/groups?notice=imported')
  await expect(page.getByRole('main')).toContainText(handle)
})

test('the host’s consent screen names an https deployment by its host name', async ({
  page,
  world,
}) => {
  using stack = new DisposableStack()
  const PUBLIC_URL = 'https://named.signet.internal'
  const config = {
    ...loadConfig({ ...world.settings, SANDBOX: 'false', PUBLIC_URL }),
    sandbox: { accounts: [] },
  }
  const auth = await createAuth({
    ...createNetwork(config),
    config,
    kv: world.kv,
    sealer: createSealer([SECRET]),
    log: createLog('silent'),
  })
  // The PDS is in this process, and is handed the client's document.
  const realFetch = globalThis.fetch
  stack.defer(() => (globalThis.fetch = realFetch))
  globalThis.fetch = async (input, init) =>
    (input.url ?? String(input)).startsWith(PUBLIC_URL)
      ? Response.json(auth.clientMetadata.main)
      : realFetch(input, init)
  await page.route(`${PUBLIC_URL}/**`, (route) => route.abort())

  await page.goto(String(await auth.startSignIn({ input: 'alice.test' }, 'browser')))
  await page.locator('input[type=password]').fill(PASSWORD)
  await button(page, 'Sign in').click()
  await expect(page.getByRole('button', { name: 'Authorize' })).toBeVisible()
  await expect(page.getByText('named.signet.internal', { exact: true }).first()).toBeVisible()
  await expect(page.locator('body')).not.toContainText('oauth-client-metadata', {
    useInnerText: true,
  })
})
