import { launch } from 'puppeteer-core'
import { pathOf } from '../../../scripts/programs.ts'
import { tempDir } from '../../support/temp-dir.ts'

/** A page in the machine's Firefox, which Playwright cannot drive, and what a person does on it. */
export async function openFirefox(stack: AsyncDisposableStack) {
  const [home, downloads] = [tempDir(stack), tempDir(stack)]
  const browser = await launch({
    browser: 'firefox',
    executablePath: pathOf('firefox'),
    env: { PATH: process.env.PATH, HOME: home, TMPDIR: home },
    timeout: 120_000,
    // Firefox has a store of CAs of its own.
    acceptInsecureCerts: true,
    extraPrefsFirefox: {
      'browser.download.folderList': 2,
      'browser.download.dir': downloads,
      // One process for all pages, and none started ahead of need.
      'fission.webContentIsolationStrategy': 0,
      'dom.ipc.processCount': 1,
      'dom.ipc.processPrelaunch.enabled': false,
    },
  })
  stack.defer(() => browser.close())
  const [page] = await browser.pages()
  page.setDefaultTimeout(60_000)

  const text = () => page.evaluate(() => document.body?.innerText ?? '').catch(() => '')

  /** Looks again after each navigation, and says what the page showed instead. */
  async function find(xpath: string) {
    const deadline = Date.now() + 60_000
    while (Date.now() < deadline) {
      const found = await page.$(`xpath/${xpath}`).catch(() => null)
      if (found && (await found.evaluate((one) => !one.matches(':disabled')).catch(() => false))) {
        return found
      }
      await new Promise((resolve) => setTimeout(resolve, 150))
    }
    throw new Error(`${page.url()} has no ${xpath}:\n${await text()}`)
  }

  return {
    page,
    downloads,
    text,
    find,
    async press(name: string, within = '') {
      await (await find(`${within}//button[normalize-space()="${name}"]`)).click()
    },
    async fill(label: string, value: string) {
      const id = `//label[normalize-space()="${label}"]/@for`
      await (await find(`//*[@id=${id}]`)).type(value)
    },
  }
}
