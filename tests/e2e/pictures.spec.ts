import sharp from 'sharp'
import { ACTIVITY, ATTACHMENT } from '#lib/network/lexicons/collections.ts'
import { answerWith } from '../support/faults.ts'
import { HEIC, inspectPicture, noisyImage, phonePhoto, UPRIGHT } from '../support/photos.ts'
import { PROFILE, storedRecords } from '../support/records.ts'
import { limitBodies, PROXY_REFUSED } from '../support/size-limit.ts'
import { button, choosePhoto, expect, test as base } from './fixtures.ts'

const test = base.extend({
  front: async ({ page, world }, use) => {
    await using stack = new AsyncDisposableStack()
    await use(await limitBodies(stack, page, world.app))
  },
})

let made
const photo = async () => ({
  name: 'shore.jpg',
  mimeType: 'image/jpeg',
  buffer: await (made ??= phonePhoto()),
})
const alert = (page) => page.getByRole('main').getByRole('alert')
const title = (page) => page.locator('form [name=title]')
const attach = (within, file) =>
  within.locator('button:enabled + input[type=file]').setInputFiles(file)

async function served({ did, pdsUrl }, blob) {
  const query = new URLSearchParams({ did, cid: blob.ref.$link })
  const answer = await fetch(`${pdsUrl}/xrpc/com.atproto.sync.getBlob?${query}`)
  return Buffer.from(await answer.arrayBuffer())
}

/** Fills in an activity, and gives its picture field. */
async function openActivity(page) {
  await page.goto(`/records/new?type=${ACTIVITY}`)
  await title(page).fill('Shore survey')
  await page.locator('form [name=shortDescription]').fill('A sample')
  await page.getByLabel('Picture', { exact: true }).selectOption('org.hypercerts.defs#smallImage')
  return page.locator('fieldset[name="image.image"]')
}

async function publish(page, file) {
  await expect(page.getByText(`${file.name} ·`)).toBeVisible()
  await button(page, 'Publish').click()
  await expect(page.getByRole('heading', { level: 1, name: 'Shore survey' })).toBeVisible()
}

/** The picture of a new activity, as the host serves it. */
async function publishPicture(page, account, file) {
  await attach(await openActivity(page), file)
  await publish(page, file)
  return served(account, (await storedRecords(account, ACTIVITY))[0].value.image.image)
}

test('a phone photo passes a 1 MB proxy, upright and without its position', async ({
  page,
  signedIn,
  front,
}) => {
  const picture = await inspectPicture(await publishPicture(page, await signedIn(), await photo()))
  expect(picture).toMatchObject({ format: 'jpeg', hasMetadata: false, colours: UPRIGHT })
  expect(picture.width / picture.height).toBeCloseTo(3 / 4)
  expect(picture.height).toBeGreaterThan(1500)
  expect(Math.max(...front.passed)).toBeLessThanOrEqual(1_000_000)
})

test('so does a banner full of detail', async ({ page, signedIn, front }) => {
  const account = await signedIn()
  await page.goto('/settings/profile')
  await choosePhoto(page, 'banner', await noisyImage(3000, 1000).jpeg().toBuffer())
  await button(page, 'Use photo').click()
  await button(page, 'Save profile').click()
  await expect(page.getByText('Your profile is saved.')).toBeVisible()
  expect((await storedRecords(account, PROFILE))[0].value.banner.image.mimeType).toBe('image/jpeg')
  expect(Math.max(...front.passed)).toBeGreaterThan(500_000)
})

for (const [canvas, format] of [
  ['writes WebP', 'webp'],
  ['writes no WebP, as in Safari', 'png'],
]) {
  test(`a large picture stays transparent where a canvas ${canvas}`, async ({
    page,
    signedIn,
    front,
  }) => {
    await page.addInitScript((type) => {
      const { toDataURL } = HTMLCanvasElement.prototype
      HTMLCanvasElement.prototype.toDataURL = function (asked, quality) {
        return toDataURL.call(this, asked.replace('webp', type), quality)
      }
    }, format)
    const clear = { bottom: 200, background: { r: 0, g: 0, b: 0, alpha: 0 } }
    const buffer = await noisyImage(900, 700).ensureAlpha().extend(clear).png().toBuffer()
    expect(buffer.length).toBeGreaterThan(front.maxBytes)

    const file = { name: 'logo.png', mimeType: 'image/png', buffer }
    const picture = sharp(await publishPicture(page, await signedIn(), file))
    expect((await picture.metadata()).format).toBe(format)
    const alpha = await picture.extractChannel('alpha').raw().toBuffer()
    expect([alpha[0], alpha.at(-1)]).toEqual([255, 0])
  })
}

test('a picture that is small or moves keeps its pixels, and so does evidence of any size', async ({
  page,
  signedIn,
}) => {
  const account = await signedIn()
  const pixelsOf = (bytes) => sharp(bytes, { animated: true }).raw().toBuffer()
  const isSame = async (a, b) => (await pixelsOf(a)).equals(await pixelsOf(b))
  const frame = await noisyImage(500, 500).png().toBuffer()
  const frames = [frame, await sharp(frame).flip().toBuffer()]
  const moving = await sharp(frames, { join: { animated: true } })
    .webp({ lossless: true, effort: 0 })
    .toBuffer()
  expect([frame.length < 1e6, moving.length > 1e6]).toEqual([true, true])
  for (const [type, buffer] of [
    ['png', frame],
    ['webp', moving],
  ]) {
    const file = { name: `dots.${type}`, mimeType: `image/${type}`, buffer }
    expect(await isSame(await publishPicture(page, account, file), buffer)).toBe(true)
  }

  const buffer = await noisyImage(2600, 600).jpeg({ quality: 95 }).toBuffer()
  expect(buffer.length).toBeGreaterThan(1e6)
  const file = { name: 'proof.jpg', mimeType: 'image/jpeg', buffer }
  await page.goto(`/records/new?type=${ATTACHMENT}`)
  await title(page).fill('Shore survey')
  const content = page.locator('fieldset[name=content]')
  await content.getByRole('button', { name: /^Add/ }).click()
  await content.getByRole('combobox').selectOption('org.hypercerts.defs#smallBlob')
  await attach(content, file)
  await publish(page, file)
  const [{ value }] = await storedRecords(account, ATTACHMENT)
  expect(await isSame(await served(account, value.content[0].blob), buffer)).toBe(true)
})

test('the server gets the file itself if the browser cannot decode it, or hides what it draws', async ({
  page,
  signedIn,
  front,
}) => {
  const account = await signedIn()
  front.maxBytes = Infinity
  const buffer = Buffer.concat([HEIC, Buffer.alloc(2_000_000)])
  await attach(await openActivity(page), { name: 'shore.heic', mimeType: 'image/heic', buffer })
  await expect(alert(page)).toContainText('shore.heic Use a JPEG, PNG, WebP, GIF or AVIF image.')
  expect(front.passed).toEqual([buffer.length])

  await page.addInitScript(() => {
    CanvasRenderingContext2D.prototype.getImageData = (_x, _y, width, height) =>
      new ImageData(new Uint8ClampedArray(width * height * 4).fill(200), width)
  })
  const file = { ...(await photo()), buffer: await noisyImage(2000, 1000).jpeg().toBuffer() }
  expect(file.buffer.length).toBeGreaterThan(1e6)
  await publishPicture(page, account, file)
  expect(front.passed).toContain(file.buffer.length)
})

test('an original that a proxy refuses is named, and the form goes on without the box', async ({
  page,
  signedIn,
  front,
}) => {
  const account = await signedIn()
  const file = {
    ...(await photo()),
    buffer: await noisyImage(2000, 1000).jpeg({ quality: 90 }).toBuffer(),
  }
  const field = await openActivity(page)
  await field.getByLabel('Keep the original file').check()
  await attach(field, file)
  await expect(alert(page)).toContainText(`shore.jpg ${PROXY_REFUSED}`)
  await field.getByLabel('Keep the original file').uncheck()
  await publish(page, file)

  front.maxBytes = Infinity
  await (await openActivity(page)).getByLabel('Keep the original file').check()
  await attach(field, file)
  await publish(page, file)
  const [{ value }] = await storedRecords(account, ACTIVITY)
  expect((await served(account, value.image.image)).equals(file.buffer)).toBe(true)
})

test('a 413 is laid to the proxy whatever its body, in a form and in an upload', async ({
  page,
  signedIn,
  front,
}) => {
  await signedIn()
  front.maxBytes = 10
  for (const body of [
    '',
    'FUNCTION_PAYLOAD_TOO_LARGE',
    { message: 'Too long' },
    { error: { code: 413 } },
    null,
  ]) {
    front.refuse = answerWith(413, body)
    await page.goto('/settings/profile')
    await page.getByLabel('About you').fill('Still here')
    await button(page, 'Save profile').click()
    await expect(alert(page)).toContainText(PROXY_REFUSED)
    await expect(page.getByLabel('About you')).toHaveValue('Still here')
  }
  await page.goto('/files')
  await attach(page, { name: 'notes.txt', mimeType: 'text/plain', buffer: Buffer.alloc(100) })
  await expect(alert(page)).toContainText(`notes.txt ${PROXY_REFUSED}`)

  front.maxBytes = Infinity
  await page.goto('/settings/profile')
  await page.getByLabel('About you').fill('x'.repeat(1_100_000))
  await button(page, 'Save profile').click()
  await expect(alert(page)).toContainText('The request is over the limit of 1 MB.')
})
