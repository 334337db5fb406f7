import { openKeyBackup } from '#lib/core/keys/backup.ts'
import { describeKey } from '#lib/core/keys/format-key.ts'
import { recordPath } from '#lib/features/profile/path.ts'
import { ACTIVITY } from '#lib/network/lexicons/collections.ts'
import { PASSWORD } from '#sandbox/accounts.ts'
import { createCli } from '../support/cli.ts'
import { activity, storedRecords, write } from '../support/records.ts'
import { tempDir } from '../support/temp-dir.ts'
import {
  button,
  chooseFile,
  expect,
  openBeforeScripts,
  region,
  saveKeyFile,
  test,
} from './fixtures.ts'

const PASSPHRASE = 'a long passphrase'
const plcData = async (world, { did }) =>
  (await fetch(`${world.network.plcUrl}/${did}/data`)).json()
const verdict = (page) => page.locator('[data-verdict]')

/** From the review of a change, through the host's consent and the emailed code. */
async function confirmChange(page, world, account) {
  await button(page, 'Grant permission').click()
  await page.locator('input[type=password]').fill(PASSWORD)
  await button(page, 'Sign in').click()
  await button(page, 'Authorize').click()
  await button(page, 'Email me the code').click()
  await page.getByLabel('Code from the email').fill(await world.emailedCode(account.email, /PLC/))
  await button(page, 'Make the change').click()
  await expect(page.getByText('Your DID document is changed.')).toBeVisible()
}

test('a key is made and published, and signs a record that the CLI verifies and refuses a copy of', async ({
  page,
  signedIn,
  world,
}) => {
  await using stack = new AsyncDisposableStack()
  const { signet } = createCli(tempDir(stack), world.network.settings)
  const [account, copier] = [await signedIn(), await world.newAccount('two')]
  const { uri } = await write(account, activity())
  const sent = []
  page.on('request', (request) => sent.push(request.url() + request.postData()))

  await page.goto('/settings/keys')
  await button(page, 'Make a key').click()
  const key = await openKeyBackup(await saveKeyFile(page, PASSPHRASE), PASSPHRASE)
  await button(page, 'Publish').click()
  await expect(region(page, 'What will change')).toContainText(describeKey(key).did)
  await confirmChange(page, world, account)
  expect(Object.values((await plcData(world, account)).verificationMethods)).toContain(
    describeKey(key).did,
  )

  await page.goto(recordPath(uri))
  await button(page, 'Sign').click()
  await page.getByRole('dialog').getByRole('button', { name: 'Sign' }).click()
  await expect(verdict(page)).toHaveAttribute('data-verdict', 'valid')
  await expect(region(page, 'Signatures')).toContainText(`Signer@${account.handle}`)

  expect(await signet(`record verify ${uri} --json`)).toMatchObject({
    status: 0,
    json: { verdict: 'valid', checks: [{ signer: account.did }] },
  })
  const copy = await write(copier, (await storedRecords(account, ACTIVITY))[0].value)
  expect(await signet(`record verify ${copy.uri} --json`)).toMatchObject({
    status: 1,
    json: { verdict: 'invalid' },
  })

  const secret = Buffer.from(key.secret)
  for (const encoding of ['hex', 'base64url', 'base64']) {
    expect(sent.join()).not.toContain(secret.toString(encoding))
  }
  const canExport = await page.evaluate(async () => {
    const done = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
    const db = await done(indexedDB.open('signet'))
    return (await done(db.transaction('signing-keys').objectStore('signing-keys').getAll())).map(
      ({ cryptoKey }) => cryptoKey.extractable,
    )
  })
  expect(canExport).toEqual([false])

  await page.getByRole('link', { name: 'Edit' }).click()
  await expect(page.getByText('Saving any change removes it')).toBeVisible()
  await page.getByLabel('Title').fill('Edited')
  await button(page, 'Save').click()
  await expect(verdict(page)).toHaveAttribute('data-verdict', 'unsigned')
})

test('a rotation key is saved before it is added, and its file is a backup that can be imported', async ({
  page,
  signedIn,
  world,
}) => {
  const account = await signedIn()
  const before = (await plcData(world, account)).rotationKeys
  await page.goto('/settings/identity')
  await button(page, 'Make a rotation key').click()
  await expect(button(page, 'Add this key')).toBeDisabled()
  const file = await saveKeyFile(page, PASSPHRASE)
  await page.getByLabel('I have put the file').check()
  await button(page, 'Add this key').click()
  await confirmChange(page, world, account)

  const { did } = describeKey(await openKeyBackup(file, PASSPHRASE))
  expect((await plcData(world, account)).rotationKeys).toEqual([did, ...before])
  await expect(region(page, 'History')).toContainText('Rotation key added in place 1')

  await page.goto('/settings/keys')
  await chooseFile(page, 'key.json', file)
  await page.getByLabel('Passphrase').fill('the wrong one')
  await button(page, 'Unlock and import').click()
  await expect(page.getByRole('main').getByRole('alert')).toContainText(/passphrase/)
  await page.getByLabel('Passphrase').fill(PASSPHRASE)
  await button(page, 'Unlock and import').click()
  await expect(region(page, 'Your signing keys')).toContainText(did)
})

test('someone countersigns a record, and anyone checks it on the server or in their own browser', async ({
  page,
  world,
  become,
  context,
}) => {
  const [owner, attestor] = [await world.signedIn(), await world.signedIn('two')]
  const { uri } = await write(owner, activity())
  await become(owner)
  await page.goto(recordPath(uri))
  await page.getByRole('link', { name: 'Get a countersignature' }).click()
  const request = await page.locator('code').innerText()

  await become(attestor)
  await page.goto(request)
  await expect(region(page, 'Activity')).toContainText('Seedlings on the shore')
  await page.getByLabel('Note').fill('Seen on site')
  await button(page, 'Countersign').click()
  const reply = await region(page, 'You have countersigned this').locator('code').innerText()

  await become(owner)
  await page.goto(reply)
  await expect(region(page, 'A countersignature to attach')).toContainText('Seen on site')
  await button(page, 'Attach it').click()
  await expect(region(page, 'Signatures')).toContainText(`Signer@${attestor.handle}`)

  await context.clearCookies()
  await page.getByRole('link', { name: 'Check it yourself' }).click()
  await expect(verdict(page)).toHaveAttribute('data-verdict', 'valid')
  await expect(region(page, 'Report')).toContainText(`Signer@${attestor.handle}`)
  await page.route('**/api/**', (route) => route.abort())
  await button(page, 'Check in my browser').click()
  await expect(region(page, 'Report')).toContainText(/Checked in your browser.*Valid/)
  // A handle would be Signet's word.
  await expect(region(page, 'Report')).toContainText(`Signer${attestor.did}`)
  await page.unrouteAll()

  const [saved] = await storedRecords(owner, ACTIVITY)
  const asWindowsSaves = (json) =>
    Buffer.from(`\uFEFF${JSON.stringify(json, null, 2).replaceAll('\n', '\r\n')}`, 'utf16le')
  for (const [title, expected] of [
    ['Planting', 'valid'],
    ['Forged', 'invalid'],
  ]) {
    await chooseFile(
      page,
      'record.json',
      asWindowsSaves({ ...saved, value: { ...saved.value, title } }),
    )
    await expect(page.getByLabel('AT-URI, link or record')).toHaveValue(new RegExp(title))
    await button(page, 'Check').click()
    await expect(verdict(page)).toHaveAttribute('data-verdict', expected)
    const name = `@${attestor.handle}`
    await expect(page.getByRole('link', { name })).toHaveCount(Number(expected === 'valid'))
  }
})

test('a check asked of the browser before scripts run does not go to the server', async ({
  page,
  world,
}) => {
  const { uri } = await write(await world.newAccount(), activity())
  const runScripts = await openBeforeScripts(page, '/verify')
  await page.getByLabel('AT-URI, link or record').fill(uri)
  await expect(button(page, 'Check in my browser')).toBeDisabled()
  await expect(button(page, 'Check')).toBeEnabled()
  runScripts()
  await button(page, 'Check in my browser').click()
  await expect(region(page, 'Report')).toContainText('Checked in your browser')
  await expect(page).toHaveURL('/verify')
})

test('the tools work in the page, and send no key anywhere', async ({ page }) => {
  await page.goto('/tools')
  const calls = []
  page.on(
    'request',
    (request) => request.resourceType() !== 'script' && calls.push(new URL(request.url()).pathname),
  )
  const [generator, inspector, encoder, resolver] = [
    'Key generator',
    'Key inspector',
    'Encoder',
    'Resolver',
  ].map((name) => region(page, name))

  await button(page, 'Generate').click()
  const didKey = await generator.getByText(/^did:key:zDn/).innerText()
  await generator.getByText('Show the private key').click()
  const secret = await generator.locator('code').last().innerText()
  await inspector.getByLabel('Key', { exact: true }).fill(secret)
  await button(page, 'Inspect').click()
  await expect(inspector).toContainText(didKey)
  await expect(inspector).toContainText('That is a private key')

  await encoder.getByLabel('Text').fill('é')
  await button(page, 'Convert').click()
  await expect(encoder.locator('code')).toHaveText('c3a9')

  await resolver.getByLabel('Handle or DID').fill(secret)
  await button(page, 'Resolve').click()
  await expect(resolver).toContainText('It was not sent anywhere')
  expect(calls.filter((path) => path.startsWith('/api'))).toEqual([])
  await resolver.getByLabel('Handle or DID').fill('carol.two.test')
  await button(page, 'Resolve').click()
  await expect(resolver).toContainText('at://carol.two.test')
})

test.describe('a browser that is asked to keep a key', () => {
  const warning = (page) => page.getByText('This browser has not promised to keep your keys.')

  test('and does not promise is warned of, while a backup can be saved and afterwards', async ({
    page,
    signedIn,
  }) => {
    await signedIn()
    await page.goto('/settings/keys')
    await expect(button(page, 'Make a key')).toBeVisible()
    await expect(warning(page)).toBeHidden()
    await button(page, 'Make a key').click()
    await expect(warning(page)).toContainText('Save the backup now')
    const backup = await saveKeyFile(page, PASSPHRASE)
    await expect(warning(page)).toContainText('Importing a key’s backup file brings it back.')

    const browser = await page.context().newCDPSession(page)
    const { origin } = new URL(page.url())
    await browser.send('Storage.clearDataForOrigin', { origin, storageTypes: 'indexeddb' })
    await page.reload()
    await expect(page.getByText('You have no signing key yet.')).toBeVisible()
    await chooseFile(page, 'key.json', backup)
    await page.getByLabel('Passphrase').fill(PASSPHRASE)
    await button(page, 'Unlock and import').click()
    await expect(page.getByText('In this browser', { exact: true })).toBeVisible()
  })

  test('is warned of until the person has allowed it', async ({ page, signedIn }) => {
    await signedIn()
    await page.addInitScript(() => {
      navigator.storage.persist = () => new Promise((resolve) => (window.answer = resolve))
    })
    await page.goto('/settings/keys')
    await button(page, 'Make a key').click()
    await button(page, 'Keep it without a backup').click()
    await expect(warning(page)).toContainText('If you saved none')
    await page.evaluate(() => window.answer(true))
    await expect(warning(page)).toBeHidden()
  })
})
