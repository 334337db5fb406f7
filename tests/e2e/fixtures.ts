import { readFile } from 'node:fs/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { test as base, expect } from '@playwright/test'
import { PASSWORD } from '#sandbox/accounts.ts'
import '../support/cheap-passwords.ts'
import { removeNewerApis } from '../support/oldest-browsers.ts'
import { SESSION_COOKIE } from '../support/visitor.ts'
import { startWorld } from '../support/world.ts'

export { expect }

/** Holding every script back shows what is lost between a page's arrival and its scripts'. */
const SCRIPT_DELAY = Number(process.env.SIGNET_TEST_SCRIPT_DELAY ?? 0)
export const SCRIPTS = '**/_next/static/**/*.js'

const settingsFor = ({ relayUrl }) => ({
  PRIVACY_URL: 'https://example.org/privacy',
  WALLETCONNECT_PROJECT_ID: 'test',
  RELAY_URL: relayUrl,
})

export const test = base.extend({
  world: [
    // Playwright reads a fixture's needs from this pattern, so it must be one even when empty.
    // eslint-disable-next-line no-empty-pattern
    async ({}, use) => {
      const stack = new AsyncDisposableStack()
      try {
        await use(await startWorld(stack, settingsFor))
      } finally {
        await stack.disposeAsync()
      }
    },
    { scope: 'worker', timeout: 180_000 },
  ],

  baseURL: ({ world }, use) => use(world.app.url),

  /**
   * Fails any test in which one of Signet's pages throws, or breaks its own CSP. The pages get no
   * API that one of the oldest browsers lacks.
   */
  page: async ({ page, world }, use) => {
    const problems = []
    const note = (problem) => page.url().startsWith(world.app.url) && problems.push(problem)
    page.on('pageerror', (error) => note(error.message))
    page.on(
      'console',
      (message) => /Content Security Policy/i.test(message.text()) && note(message.text()),
    )
    await removeNewerApis(page.context(), world.app.url)
    if (SCRIPT_DELAY) {
      await page
        .context()
        .route(SCRIPTS, (route) => sleep(SCRIPT_DELAY).then(() => route.fallback()))
    }
    await use(page)
    world.faults.clear()
    expect(problems).toEqual([])
  },

  /** Signs a new account in without the clicks, for tests that are about something else. */
  signedIn: ({ world, become }, use) =>
    use(async (options = {}) => become(await world.signedIn('one', options))),

  /** Hands the browser to an account that is signed in. */
  become: ({ world, context }, use) =>
    use(async (account) => {
      await context.clearCookies()
      await context.addCookies([
        { name: SESSION_COOKIE, value: account.browser.cookie, url: world.app.url },
      ])
      return account
    }),
})

/** On the PDS's own pages: the password, then the consent screen's `button`. */
export async function passHostPages(page, button = 'Authorize') {
  await page.locator('input[type=password]').fill(PASSWORD)
  await page.getByRole('button', { name: 'Sign in', exact: true }).click()
  await page.getByRole('button', { name: button }).click()
}

export async function choosePhoto(page, field, buffer, mimeType = 'image/jpeg') {
  const choosing = page.waitForEvent('filechooser')
  await page.getByRole('button', { name: `Choose ${field}` }).click()
  await (await choosing).setFiles({ name: 'photo', mimeType, buffer })
}

export const button = (page, name) => page.getByRole('button', { name, exact: true })

export const region = (page, name) => page.getByRole('region', { name, exact: true })

/** The bytes of the file that `act` makes the browser save. */
export async function downloadOf(page, act) {
  const [download] = await Promise.all([page.waitForEvent('download'), act()])
  return readFile(await download.path())
}

/** Fills the open passphrase form, and gives the key file that it saves. */
export async function saveKeyFile(page, passphrase) {
  await page.getByLabel('Passphrase', { exact: true }).fill(passphrase)
  await page.getByLabel('Passphrase again').fill(passphrase)
  return downloadOf(page, () => button(page, 'Download the key file').click())
}

/** Playwright would fill the hidden input at once, where a person waits for its button. */
export const chooseFile = (within, name, content) =>
  within
    .locator('button:enabled + input[type=file]')
    .setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(content) })

/** Opens `path` with its scripts held back, and gives the function that lets them through. */
export async function openBeforeScripts(page, path) {
  const { promise, resolve } = Promise.withResolvers()
  await page.route(SCRIPTS, (route) => promise.then(() => route.fallback()))
  await page.goto(path, { waitUntil: 'domcontentloaded' })
  return resolve
}
