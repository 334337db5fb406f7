import { globSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, inject, it } from 'vitest'
import { openKeyBackup } from '#lib/core/keys/backup.ts'
import { describeKey } from '#lib/core/keys/format-key.ts'
import { recordPath } from '#lib/features/profile/path.ts'
import { PASSWORD } from '#sandbox/accounts.ts'
import { activity, write } from '../support/records.ts'
import { openFirefox } from './rig/firefox.ts'
import { PLC_URL, PUBLIC_URL, SIGNET_HOST } from './rig/network.ts'
import { newAccount, visitor } from './rig/people.ts'
import { startNginx } from './rig/proxies.ts'

const PASSPHRASE = 'a long passphrase'
const stack = new AsyncDisposableStack()
const problems = []
let firefox, account

beforeAll(async () => {
  await startNginx(stack)
  ;[firefox, account] = await Promise.all([openFirefox(stack), newAccount()])
  firefox.page.on('pageerror', ({ message }) => {
    if (firefox.page.url().startsWith(PUBLIC_URL)) problems.push(message)
  })
})
afterAll(() => stack.disposeAsync())

async function givePassword() {
  await (await firefox.find('//input[@type="password"]')).type(PASSWORD)
  await firefox.press('Sign in')
  await firefox.find('//button[normalize-space()="Authorize"]')
}

async function emailedCode() {
  const read = async () =>
    (await (await fetch(inject('rig').inboxUrl)).json()).find(({ to }) => to === account.email)
  await expect.poll(read).toBeDefined()
  return /\b[A-Z2-7]{5}-[A-Z2-7]{5}\b/.exec((await read()).text)[0]
}

// Each of these goes on from where the one before it left the browser.

it('signs in, on a consent screen that names Signet by its host', async () => {
  const { page, find, press, text } = firefox
  await page.goto(`${PUBLIC_URL}/sign-in`)
  await (await find('//input[@name="input"]')).type(`${account.handle}\n`)
  await givePassword()
  expect(await text()).toContain(SIGNET_HOST)
  expect(await text()).not.toMatch(/https:|client-metadata/)
  await press('Authorize')
  await find(`//*[@data-account="${account.did}"]`)
})

it('makes a key, saves its file and publishes it', async () => {
  const { page, downloads, fill, press, text } = firefox
  await page.goto(`${PUBLIC_URL}/settings/keys`)
  await press('Make a key')
  await fill('Passphrase', PASSPHRASE)
  await fill('Passphrase again', PASSPHRASE)
  await press('Download the key file')
  const saved = () => readFileSync(globSync(join(downloads, '*.json'))[0])
  await expect.poll(() => saved().length).toBeGreaterThan(0)
  const { did } = describeKey(await openKeyBackup(saved(), PASSPHRASE))

  await press('Publish')
  await press('Grant permission')
  await givePassword()
  await press('Authorize')
  await press('Email me the code')
  await fill('Code from the email', await emailedCode())
  await press('Make the change')
  await expect.poll(text).toContain('Your DID document is changed.')
  const { verificationMethods } = await (await fetch(`${PLC_URL}/${account.did}/data`)).json()
  expect(Object.values(verificationMethods)).toContain(did)
})

it('signs a record with that key, and checks it without Signet', async () => {
  const { page, fill, find, press, text } = firefox
  const { uri } = await write(account, activity())
  await page.goto(PUBLIC_URL + recordPath(uri))
  await press('Sign')
  await press('Sign', '//*[@role="dialog"]')
  await find('//*[@data-verdict="valid"]')
  expect((await visitor().post('/api/verify', { uri })).body.verdict).toBe('valid')

  await page.goto(`${PUBLIC_URL}/verify`)
  await find('//button[normalize-space()="Check in my browser"]')
  await fill('AT-URI, link or record', uri)
  const asked = []
  page.on('request', (request) => asked.push(request.url()))
  await press('Check in my browser')
  await find('//*[@data-verdict="valid"]')
  expect(await text()).toContain('Checked in your browser')
  expect(asked).toContainEqual(expect.stringContaining(PLC_URL))
  expect(asked).not.toContainEqual(expect.stringContaining(`${PUBLIC_URL}/api`))
  expect(problems).toEqual([])
})
