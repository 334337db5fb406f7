import { hashTypedData } from 'viem'
import { LINK, OLDER_LINK } from '#lib/core/wallet/collections.ts'
import { axeFindings, provideAxe } from '../support/axe.ts'
import { groupService } from '../support/groups.ts'
import { injectWallet } from '../support/injected-wallet.ts'
import { storedRecords } from '../support/records.ts'
import { startSafes } from '../support/safe.ts'
import { startPhoneWallet } from '../support/wallet-connect.ts'
import { newKey, startWalletFactory } from '../support/wallets.ts'
import { button, expect, passHostPages, region, test } from './fixtures.ts'

const linked = (page) => page.getByRole('region', { name: 'Linked wallets' })

async function connect(page, name = 'Test wallet') {
  await page.goto('/settings/wallet')
  await button(page, name).click()
}

test('links wallets through an injected provider, and a signed-out visitor sees them verified', async ({
  page,
  signedIn,
  browser,
  world,
}) => {
  const account = await signedIn()
  const key = newKey()
  const wallet = await injectWallet(page, key, 8453)
  await connect(page)
  await expect(page.getByText('The link is public')).toBeVisible()
  await page.getByLabel('Also publish the older form').check()
  await button(page, 'Sign and link').click()
  await expect(linked(page)).toContainText('Also in the older form')
  expect(wallet.signed.map(({ domain, primaryType }) => [domain, primaryType])).toEqual([
    [{ name: 'IdentityLink', version: '1', chainId: 8453 }, 'LinkAttestation'],
    [{ name: 'ATProto EVM Attestation', version: '1' }, 'Attestation'],
  ])

  await connect(page)
  await expect(page.getByText('This wallet is linked already.')).toBeVisible()
  await expect(button(page, 'Sign and link')).toBeHidden()

  await button(page, 'Use another wallet').click()
  const smart = await (await startWalletFactory(world.network.chainUrl)).smartWallet()
  Object.assign(wallet, { signer: smart, chainId: 31337 })
  await button(page, 'Test wallet').click()
  await button(page, 'Sign and link').click()
  await expect(linked(page).getByRole('listitem')).toHaveCount(2)

  const visitor = await (await browser.newContext({ javaScriptEnabled: false })).newPage()
  await visitor.goto(`${world.app.url}/profile/${account.handle}`)
  const row = ({ address }) => visitor.getByRole('listitem').filter({ hasText: address })
  await expect(row(key)).toContainText(/Verified wallet.*own key signed.*Signed on Base/)
  await expect(row(key).getByRole('link', { name: 'basescan.org' })).toHaveAttribute(
    'href',
    `https://basescan.org/address/${key.address}`,
  )
  await expect(row(smart)).toContainText(/Verified wallet.*is a contract.*On Anvil only/)
  await visitor.context().close()

  await button(page, `Unlink ${key.address}`).click()
  await expect(page.getByRole('dialog')).toContainText('Its 2 records are deleted')
  await button(page, 'Unlink').click()
  await expect(linked(page).getByRole('listitem')).toHaveCount(1)
  expect(await storedRecords(account, OLDER_LINK)).toEqual([])
})

test('offers to switch from a chain it does not check, and writes nothing that was declined', async ({
  page,
  signedIn,
}) => {
  const account = await signedIn()
  const wallet = await injectWallet(page, newKey(), 137)
  await connect(page)
  await expect(page.getByText('a chain that this site does not check')).toBeVisible()
  await expect(button(page, 'Sign and link')).toBeDisabled()
  await page.getByLabel('Chain').selectOption('Celo')

  wallet.declineAfter = 0
  await page.getByLabel('Also publish the older form').check()
  await button(page, 'Sign and link').click()
  await expect(page.getByText('You declined in your wallet')).toBeVisible()
  expect(await storedRecords(account, LINK)).toEqual([])

  wallet.declineAfter = 1
  await button(page, 'Sign and link').click()
  await expect(linked(page)).toContainText('Signed on Celo')
  await expect(page.getByText('You declined in your wallet')).toBeVisible()
  expect(await storedRecords(account, OLDER_LINK)).toEqual([])

  wallet.declineAfter = 2
  await button(page, 'Also publish the older form').click()
  await expect(linked(page)).toContainText('Also in the older form')
  expect(await storedRecords(account, LINK)).toHaveLength(1)
})

test('links the demo wallet in a browser with no extension', async ({ page, signedIn }) => {
  await signedIn()
  await page.goto('/settings/wallet')
  await expect(page.getByText('No wallet is installed')).toBeVisible()
  await button(page, 'Demo wallet').click()
  await page.getByLabel('Chain').selectOption('Optimism')
  await button(page, 'Sign and link').click()
  await expect(linked(page)).toContainText(/Verified wallet.*Signed on Optimism/)
})

test('pairs through WalletConnect, whose code loads only when it is chosen', async ({
  page,
  signedIn,
}) => {
  await using stack = new AsyncDisposableStack()
  await signedIn()
  const key = newKey()
  const phone = await startPhoneWallet(stack, page, key)
  // Playwright's own stand-in for WebSocket needs this, which the fixture takes away.
  await page.addInitScript(() =>
    addEventListener('DOMContentLoaded', () => (URL.parse = (url) => new URL(url))),
  )
  const scripts = []
  // Fetched again, because the browser drops a body as soon as its page is left.
  page.on('request', (request) => {
    if (request.resourceType() !== 'script') return
    scripts.push(fetch(request.url()).then((response) => response.text()))
  })
  const hasLoaded = async (word) => (await Promise.all(scripts)).some((text) => text.includes(word))

  for (const path of ['/', '/profile/bob.test', '/settings']) {
    await page.goto(path, { waitUntil: 'networkidle' })
  }
  expect(await hasLoaded('@wagmi/core')).toBe(false)
  await page.goto('/settings/wallet', { waitUntil: 'networkidle' })
  expect([await hasLoaded('@wagmi/core'), await hasLoaded('relay.walletconnect')]).toEqual([
    true,
    false,
  ])

  await button(page, 'WalletConnect').click()
  await button(page, 'Cancel').click()
  await button(page, 'WalletConnect').click()
  await expect(page.getByRole('img', { name: 'QR code' })).toBeVisible()
  expect(await hasLoaded('relay.walletconnect')).toBe(true)
  await phone.scan(await page.getByRole('link', { name: 'Open a wallet' }).getAttribute('href'))
  await button(page, 'Sign and link').click()
  await expect(linked(page)).toContainText(
    new RegExp(`${key.address}.*Verified wallet.*Signed on Base`),
  )
  expect(phone.asked).toEqual(['eth_signTypedData_v4', 'wallet_switchEthereumChain'])

  await button(page, 'Use another wallet').click()
  await expect.poll(phone.sessions).toBe(0)
})

test.describe('a Safe of two owners', () => {
  const waiting = (page) => region(page, 'Waiting for a signature')

  /** Connects a Safe whose app gives what `answer` makes of a request, and asks it to sign. */
  async function askSafe(page, world, answer) {
    const { client } = await startWalletFactory(world.network.chainUrl)
    const safe = await (await startSafes(client))()
    const signer = { address: safe.address, signTypedData: (typed) => answer(safe, typed) }
    const wallet = await injectWallet(page, signer)
    await connect(page)
    await button(page, 'Sign and link').click()
    await expect(waiting(page)).toContainText(new RegExp(`${safe.address}Anvil.*Kept until`))
    return { safe, wallet }
  }

  test('is asked for the same message after a reload, and links once both have signed', async ({
    page,
    signedIn,
    world,
  }) => {
    await signedIn()
    await provideAxe(page)
    let owners = 1
    const { wallet } = await askSafe(page, world, (safe, typed) =>
      safe.signTypedData(typed, owners),
    )
    await expect(page.getByText('This wallet needs 2 owners to sign')).toBeVisible()
    await expect(waiting(page)).toContainText(hashTypedData(wallet.signed[0]))

    await page.reload()
    await button(page, 'Check again').click()
    await expect(waiting(page)).toContainText('has not approved this message on chain')
    await button(page, 'Paste the signature').click()
    await expect(page.getByLabel('Signature', { exact: true })).toBeFocused()
    expect(await axeFindings(page)).toEqual([])

    owners = 2
    await button(page, 'Test wallet').click()
    await expect(page.getByText('A message is already waiting')).toBeVisible()
    await button(page, 'Check again').click()
    await expect(linked(page)).toContainText(/Verified wallet.*is a contract/)
    await expect(waiting(page)).toBeHidden()
    expect(wallet.signed).toEqual([wallet.signed[0], wallet.signed[0]])
  })

  test('that never answers is linked by a pasted signature, which outlives a revoked session', async ({
    page,
    signedIn,
    world,
  }) => {
    const account = await signedIn()
    const { safe, wallet } = await askSafe(page, world, () => new Promise(() => {}))
    const box = page.getByLabel('Signature', { exact: true })
    await button(page, 'Paste the signature').click()
    await box.fill(await safe.signTypedData(wallet.signed[0], 1))
    await button(page, 'Link with this signature').click()
    await expect(waiting(page)).toContainText('This wallet needs 2 owners to sign')

    const signature = await safe.signTypedData(wallet.signed[0])
    await box.fill(signature)
    await world.revokeAtPds(account)
    await button(page, 'Link with this signature').click()
    await button(page, 'Sign in again').click()
    await passHostPages(page)
    await expect(box).toHaveValue(signature)
    await button(page, 'Link with this signature').click()
    await expect(linked(page)).toContainText('Verified wallet')
    await expect(page.getByText('The wallet is linked.')).toBeVisible()
  })

  test('of a group is begun anew after a discard, and finished by another admin once approved on chain', async ({
    page,
    signedIn,
    become,
    world,
  }) => {
    const [admin, owner] = [await world.signedIn(), await signedIn()]
    const { repo, handle } = await groupService(world.app).newGroup(owner, [[admin, 'admin']], {
      handle: 'treasury',
    })
    const actAsGroup = () =>
      page.request.post('/api/acting-as', {
        data: { did: repo },
        headers: { origin: world.app.origin },
      })
    await actAsGroup()
    const { safe, wallet } = await askSafe(page, world, () => new Promise(() => {}))
    await button(page, `Discard ${safe.address}`).click()
    await button(page, 'Discard').click()
    await expect(waiting(page)).toBeHidden()
    await button(page, 'Sign and link').click()
    await expect(waiting(page)).toBeVisible()
    expect(new Set(wallet.signed.map(({ message }) => message.nonce)).size).toBe(2)

    await safe.approveOnChain(wallet.signed[1])
    await become(admin)
    await actAsGroup()
    await page.goto('/settings/wallet')
    await button(page, 'Check again').click()
    await expect(linked(page)).toContainText('Verified wallet')
    await page.goto(`/groups/${handle}`)
    await expect(region(page, 'Wallets')).toContainText(safe.address)
  })

  test('loses no signature that its app gave while Signet was out of reach', async ({
    page,
    signedIn,
    world,
  }) => {
    await signedIn()
    await page.route('**/pending/finish*', (route) => route.abort(), { times: 1 })
    await askSafe(page, world, (safe, typed) => safe.signTypedData(typed))
    await page.reload()
    await button(page, 'Link with this signature').click()
    await expect(linked(page)).toContainText('Verified wallet')
  })
})
