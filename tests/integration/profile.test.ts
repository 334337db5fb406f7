import { describe, expect, it } from 'vitest'
import { callPds, putRecord, uploadBlob } from '#sandbox/accounts.ts'
import { serveHttp } from '#sandbox/loopback.ts'
import { answerWith, hangUp, loseTheReply } from '../support/faults.ts'
import { HEIC, inspectPicture, phonePhoto, plainImage, SVG, UPRIGHT } from '../support/photos.ts'
import { createdAt, PROFILE, storedRecords } from '../support/records.ts'
import { useWorld } from '../support/use-world.ts'

const world = useWorld()
const save = ({ browser }, swap, changes) => browser.post('/api/profile', { swap, changes })
const upload = ({ browser }, field, bytes) =>
  browser.post(`/api/profile/picture?field=${field}`, bytes, { 'content-type': 'image/jpeg' })
const stored = async (account) => (await storedRecords(account, PROFILE))[0].value
const pageOf = ({ handle }, headers) => world.visitor().get(`/profile/${handle}`, headers)
const meta = (html, property) =>
  new RegExp(`<meta property="${property}" content="([^"]*)"`)
    .exec(html.split('</head>')[0])?.[1]
    .replaceAll('&amp;', '&')

describe('saving', () => {
  it('keeps the fields that Signet does not know, and the date of creation', async () => {
    const account = await world.signedIn()
    const before = {
      displayName: 'Old',
      pronouns: 'they',
      createdAt,
      fromAnotherApp: { nested: [1, 2] },
    }
    const { cid } = await putRecord(account, PROFILE, 'self', before)
    expect(
      (
        await save(account, cid, {
          displayName: '  New  ',
          pronouns: '',
          website: 'example.org/me',
        })
      ).status,
    ).toBe(200)
    expect(await stored(account)).toEqual({
      $type: PROFILE,
      displayName: 'New',
      website: 'https://example.org/me',
      createdAt,
      fromAnotherApp: { nested: [1, 2] },
    })
  })

  it('refuses an edit of an older version, and lets one of two at the same moment win', async () => {
    const account = await world.signedIn()
    const { cid } = await putRecord(account, PROFILE, 'self', { displayName: 'First', createdAt })
    expect(await save(account, null, { displayName: 'Blind' })).toMatchObject({
      status: 409,
      body: { error: 'EditConflict' },
    })

    const answers = await Promise.all(
      ['A', 'B'].map((displayName) => save(account, cid, { displayName })),
    )
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409])
    expect((await stored(account)).displayName).toBe(answers[0].status === 200 ? 'A' : 'B')
  })

  it.each([
    'javascript:alert(1)',
    'me@example.org',
    'my site',
    'ftp://example.org',
    'http:/x.org',
    'localhost',
  ])('names every wrong field, with %j as the website', async (website) => {
    const account = await world.signedIn()
    const { body } = await save(account, null, { pronouns: 'x'.repeat(21), website })
    expect(body.issues).toEqual([
      { path: 'pronouns', message: 'Use at most 20 characters; this has 21.' },
      { path: 'website', message: 'Enter a web address, such as https://example.org.' },
    ])
    expect(await storedRecords(account, PROFILE)).toEqual([])
  })

  it('succeeds on a second try when the answer to the first was lost', async () => {
    const account = await world.signedIn()
    world.faults.inject('one', 'putRecord', loseTheReply)
    expect((await save(account, null, { displayName: 'Once', pronouns: '' })).status).toBe(503)
    world.faults.clear()
    const { body } = await save(account, null, { displayName: 'Once', pronouns: '' })
    expect(await storedRecords(account, PROFILE)).toMatchObject([
      { ...body, value: { displayName: 'Once' } },
    ])
  })

  it('starts from the Bluesky profile, and leaves that one alone', async () => {
    const account = await world.signedIn()
    const avatar = await uploadBlob(
      account,
      new Blob([await plainImage(8, 8).png().toBuffer()], { type: 'image/png' }),
    )
    const { cid } = await putRecord(account, 'app.bsky.actor.profile', 'self', {
      displayName: 'Sky',
      description: 'From there',
      avatar,
    })
    expect((await pageOf(account)).text).toContain('This is their Bluesky profile.')

    await save(account, null, { displayName: 'Certified' })
    expect(await stored(account)).toMatchObject({
      displayName: 'Certified',
      description: 'From there',
      avatar: { $type: 'org.hypercerts.defs#smallImage', image: avatar },
    })
    expect(await storedRecords(account, 'app.bsky.actor.profile')).toMatchObject([{ cid }])
  })
})

describe('photos', () => {
  it('from a phone, over 12 MB, end up upright, scaled and without metadata', async () => {
    const account = await world.signedIn()
    const photo = await phonePhoto()
    expect(photo.length).toBeGreaterThan(12_000_000)
    expect((await inspectPicture(photo)).hasMetadata).toBe(true)

    const [avatar, banner] = [
      await upload(account, 'avatar', photo),
      await upload(account, 'banner', photo),
    ]
    await save(account, null, { avatar: avatar.body.blob, banner: banner.body.blob })
    const published = async (field) =>
      inspectPicture(
        (await world.visitor().get(`/api/profile/picture?actor=${account.handle}&field=${field}`))
          .bytes,
      )
    expect(await published('avatar')).toEqual({
      width: 1000,
      height: 1000,
      format: 'jpeg',
      hasMetadata: false,
      colours: UPRIGHT,
    })
    expect(await published('banner')).toEqual({
      width: 3000,
      height: 1000,
      format: 'jpeg',
      hasMetadata: false,
      colours: UPRIGHT,
    })
  })

  it.each([
    ['HEIC', HEIC],
    ['SVG', SVG],
    ['an empty file', Buffer.alloc(0)],
  ])('are refused as %s, with the formats named', async (_name, bytes) => {
    expect(await upload(await world.signedIn(), 'avatar', bytes)).toMatchObject({
      status: 415,
      body: {
        error: 'UnsupportedImage',
        message: expect.stringContaining('JPEG, PNG, WebP, GIF or AVIF'),
      },
    })
  })

  it('named by URL reach the visitor through Signet, and only when they are images', async () => {
    await using stack = new AsyncDisposableStack()
    const png = await plainImage(8, 8).png().toBuffer()
    const { port } = await serveHttp(stack, 0, (request, response) =>
      request.url === '/me.png'
        ? response.writeHead(200, { 'content-type': 'image/png' }).end(png)
        : answerWith(200, '<h1>Page</h1>')(request, response),
    )
    const at = (path) => ({
      $type: 'org.hypercerts.defs#uri',
      uri: `http://localhost:${port}${path}`,
    })
    const account = await world.newAccount()
    await putRecord(account, PROFILE, 'self', {
      avatar: at('/me.png'),
      banner: at('/page'),
      createdAt,
    })

    const { pathname, search } = new URL(meta((await pageOf(account)).text, 'og:image'))
    const original = `/api/profile/picture?actor=${account.did}&field=avatar`
    expect((await world.visitor().get(original)).bytes).toEqual(png)
    expect((await world.visitor().get(pathname + search)).headers['content-type']).toBe(
      'image/jpeg',
    )
    expect((await world.visitor().get(pathname + search.replace('avatar', 'banner'))).status).toBe(
      404,
    )
  })
})

describe('the public page', () => {
  it('has a link preview in its head', async () => {
    const { text } = await pageOf({ handle: 'carol.two.test' }, { 'user-agent': 'Cardyb/1.1' })
    expect(meta(text, 'og:title')).toBe('Carol (@carol.two.test)')
    expect(meta(text, 'og:description')).toBe('A demo account that lives on the second host.')
    expect(meta(text, 'og:url')).toBe(`${world.app.url}/profile/carol.two.test`)
    expect((await fetch(meta(text, 'og:image'))).headers.get('content-type')).toBe('image/webp')
  })

  it('shows the valid fields of an invalid record, and says that it is invalid', async () => {
    const account = await world.newAccount()
    await putRecord(account, PROFILE, 'self', {
      displayName: { not: 'text' },
      description: 'Still here',
      avatar: 7,
      createdAt: 'yesterday',
    })
    const { status, text } = await pageOf(account)
    expect(status).toBe(200)
    expect(text).toContain('Still here')
    expect(text).toContain('3 fields of this profile are invalid and are not shown.')
  })

  it('does not show a handle as verified when it names another account', async () => {
    const [account, other] = [await world.newAccount(), await world.newAccount()]
    world.network.zone.set(`_atproto.${account.handle}`, [`did=${other.did}`])
    const { text } = await pageOf({ handle: account.did })
    expect(text).toContain('Handle not verified')
    expect(text).not.toContain(`@${account.handle}`)
  })

  it('tells a missing account, an inactive one and an outage apart', async () => {
    const [inactive, unreachable] = [await world.newAccount(), await world.newAccount('two')]
    await callPds(inactive.pdsUrl, 'com.atproto.server.deactivateAccount', {
      token: inactive.accessJwt,
      json: {},
    })
    world.faults.inject('two', '/', hangUp)
    const saying = (status, words) => ({ status, text: expect.stringContaining(words) })

    expect(await pageOf({ handle: 'nobody.test' })).toMatchObject(
      saying(404, 'No active account has the handle nobody.test.'),
    )
    expect(await pageOf({ handle: inactive.did })).toMatchObject(
      saying(404, 'does not serve this account'),
    )
    expect(await pageOf(unreachable)).toMatchObject(saying(503, 'is not answering right now'))
  })
})
