import sharp from 'sharp'
import { beforeAll, describe, expect, it } from 'vitest'
import { CRS84 } from '#lib/features/locations/geo/srs.ts'
import { sizedPicturePath } from '#lib/features/profile/picture-paths.ts'
import * as C from '#lib/network/lexicons/collections.ts'
import { purge } from '#lib/ops/admin/rebuild.ts'
import { uploadBlob } from '#sandbox/accounts.ts'
import { serveHttp } from '#sandbox/loopback.ts'
import { deleteThrough, saveThrough as save, useReplica } from '../support/deployments.ts'
import { hangUp, serve } from '../support/faults.ts'
import { feedIndex } from '../support/made-up-index.ts'
import { mainOf, recordPage, useIndex, viewAnew } from '../support/pages.ts'
import { inspectPicture, plainImage, SVG, taggedPhoto, UPRIGHT } from '../support/photos.ts'
import { LABELER } from '../support/privacy.ts'
import { activity, write } from '../support/records.ts'
import { useWorld } from '../support/use-world.ts'
import { Visitor } from '../support/visitor.ts'

const world = useWorld({ LABELER_DIDS: LABELER })
const replica = useReplica(world)
const index = useIndex(world)
const { label, setStatus } = feedIndex(() => ({ services: index.services, deps: { db: index.db } }))

let made = 0
const upload = (account, bytes, type = 'image/jpeg') =>
  uploadBlob(account, new Blob([bytes], { type }))
const image = (blob) => ({ $type: 'org.hypercerts.defs#smallImage', image: blob })
const pathOf = ({ did }, blob, size = 'column') =>
  sizedPicturePath({ did, cid: blob.ref.$link }, size)
const copiesOf = async ({ did }) =>
  (await index.rows`select from blob_copies where did = ${did}`).length
const takeHostsDown = () => ['one', 'plc'].forEach((part) => world.faults.inject(part, '', hangUp))

async function newAccount() {
  const account = await world.signedIn()
  await index.read(account)
  return account
}

async function withPicture(owner, bytes = undefined) {
  const blob = await upload(
    owner,
    bytes ??
      (await plainImage(2000, 1000 + ++made)
        .jpeg()
        .toBuffer()),
  )
  return {
    owner,
    blob,
    path: pathOf(owner, blob),
    claim: await save(owner, activity({ image: image(blob) })),
  }
}

async function sizeAt(path, browser = world.visitor()) {
  const { status, bytes, body } = await browser.get(path)
  if (status !== 200) return body.error
  const { width, height } = await sharp(bytes).metadata()
  return `${width}×${height}`
}

describe('a picture', () => {
  let owner
  beforeAll(async () => void (owner = await newAccount()))

  it('has the size of its place, and the original is still there', async () => {
    const original = await plainImage(2000, 1000).jpeg().toBuffer()
    const { blob, claim } = await withPicture(owner, original)
    await save(owner, { $type: C.CERTIFIED_PROFILE, avatar: image(blob) }, 'self')
    async function sizesOn(page) {
      const html = /<main.*<\/main>/s.exec((await world.visitor().get(page)).text)[0]
      const paths = new Set(html.replaceAll('&amp;', '&').match(/\/api\/picture[^" ]+/g))
      return (await Promise.all([...paths].map((path) => sizeAt(path)))).sort()
    }
    expect(await sizesOn(recordPage(claim))).toEqual(['1600×800', '800×400'])
    expect(await sizesOn(`/profile/${owner.did}`)).toEqual(['256×256'])
    expect(await sizesOn(`/explore?by=${owner.did}`)).toEqual(['96×96'])
    expect(await sizeAt(pathOf(owner, blob).replace(/800$/, '801'))).toBe('InvalidRequest')
    const served = await world
      .visitor()
      .query('com.atproto.sync.getBlob', { did: owner.did, cid: blob.ref.$link })
    expect(served.bytes.equals(original)).toBe(true)
  })

  it('is upright, not enlarged and without metadata, and nothing else is decoded', async () => {
    const { path } = await withPicture(owner, await taggedPhoto('jpeg', 6))
    expect(await inspectPicture((await world.visitor().get(path)).bytes)).toMatchObject({
      width: 60,
      hasMetadata: false,
      colours: UPRIGHT,
    })
    const drawing = await upload(owner, SVG, 'image/svg+xml')
    await save(owner, activity({ held: drawing }))
    expect(await sizeAt(pathOf(owner, drawing))).toBe('UnsupportedImage')
  })

  it('is fetched once for all visitors and replicas, and outlasts its host', async () => {
    const { blob, path } = await withPicture(owner)
    const asked = world.faults.watch()
    const [size] = await Promise.all([1, 2, 3, 4].map(() => sizeAt(path)))
    expect([await sizeAt(path, replica.visitor()), asked('getBlob').length]).toEqual([size, 1])
    takeHostsDown()
    for (const width of ['column', 'wide']) {
      expect(await sizeAt(pathOf(owner, blob, width), replica.visitor())).toBe(size)
    }
  })

  it('must be asked for again, and is then not sent twice', async () => {
    const { blob, path, claim } = await withPicture(owner)
    const original = `/api/xrpc/com.atproto.sync.getBlob?did=${owner.did}&cid=${blob.ref.$link}`
    const again = []
    for (const one of [path, original]) {
      const { headers } = await world.visitor().get(one)
      expect(headers['cache-control']).toBe('public, no-cache')
      again.push(
        async () => (await world.visitor().get(one, { 'if-none-match': headers.etag })).status,
      )
    }
    expect(await Promise.all(again.map((ask) => ask()))).toEqual([304, 304])
    await label(claim.uri)
    expect(await Promise.all(again.map((ask) => ask()))).toEqual([404, 404])
    expect((await owner.browser.get(path)).headers['cache-control']).toBe('private, no-cache')
    expect(await copiesOf(owner)).toBe(0)
  })

  it('is refused if its host sends other bytes', async () => {
    const { path } = await withPicture(await newAccount())
    world.faults.inject('one', 'getBlob', serve(await plainImage(9, 9).png().toBuffer()))
    expect(await sizeAt(path)).toBe('BadAnswer')
    world.faults.clear()
    expect(await sizeAt(path)).toMatch(/^800×/)
  })

  it.each([
    ['its record is deleted', ({ owner, claim }) => deleteThrough(owner, claim)],
    ['its account is taken down', ({ owner }) => label(owner.did)],
    ['its account is deactivated', ({ owner }) => setStatus(owner.did, 'inactive')],
    ['its account is purged', ({ owner }) => purge(index.db, owner.did)],
  ])('is gone when %s', async (_what, change) => {
    const held = await withPicture(await newAccount())
    await sizeAt(held.path)
    expect(await copiesOf(held.owner)).toBe(1)
    await change(held)
    expect((await replica.visitor().get(held.path)).status).toBeOneOf([400, 404])
    expect(await copiesOf(held.owner)).toBe(0)
  })

  it('of a Bluesky profile is kept from signed-out visitors as soon as the profile asks', async () => {
    const shy = await newAccount()
    const avatar = await upload(shy, await plainImage(40, 40).jpeg().toBuffer())
    const path = pathOf(shy, avatar)
    async function setProfile(fields) {
      await write(shy, { $type: C.BLUESKY_PROFILE, avatar, ...fields }, 'self')
      await index.read(shy)
    }
    await setProfile({})
    expect([await sizeAt(path), await copiesOf(shy)]).toEqual(['40×40', 1])
    const values = [{ val: '!no-unauthenticated' }]
    await setProfile({ labels: { $type: 'com.atproto.label.defs#selfLabels', values } })
    expect(await sizeAt(path)).toBe('HiddenWhenSignedOut')
    expect((await owner.browser.get(path)).headers['cache-control']).toBe('private, no-cache')
  })

  it('behind a URL is fetched again after an hour, and outlasts its source', async () => {
    await using stack = new AsyncDisposableStack()
    let answer = plainImage(30, 10)
    const { port } = await serveHttp(stack, 0, async (request, response) => {
      if (!answer) return hangUp(request)
      response.setHeader('content-type', 'image/png').end(await answer.png().toBuffer())
    })
    const linked = { $type: 'org.hypercerts.defs#uri', uri: `http://127.0.0.1:${port}/a.png` }
    const { uri } = await save(owner, activity({ image: linked }))
    const size = () => sizeAt(sizedPicturePath({ uri, field: 'image' }, 'column'))
    const letHourPass = () =>
      index.rows`update blob_copies set fetched_at = now() - interval '61 minutes'`

    const sizes = [await size()]
    answer = plainImage(50, 10)
    sizes.push(await size())
    await letHourPass()
    await expect.poll(size).toBe('50×10')
    answer = undefined
    await letHourPass()
    sizes.push(await size())
    await label(uri)
    expect([...sizes, await size()]).toEqual(['30×10', '30×10', '50×10', 'TakenDown'])
  })
})

describe('a shape in a blob', () => {
  const pointAt = (east) => JSON.stringify({ type: 'Point', coordinates: [east, -4] })
  async function withShape(owner, east, put = save) {
    const blob = await upload(owner, pointAt(east), 'application/octet-stream')
    const location = { $type: 'org.hypercerts.defs#smallBlob', blob }
    return put(owner, {
      $type: C.LOCATION,
      lpVersion: '1.0',
      srs: CRS84,
      locationType: 'geojson',
      location,
    })
  }
  const read = async (record, browser = world.visitor()) =>
    mainOf(await browser.get(recordPage(record)))

  it('is fetched behind its first view, outlasts its host, and goes with its record', async () => {
    const owner = await newAccount()
    const place = await withShape(owner, 39)
    const claim = await save(owner, activity({ locations: [place] }))
    const { promise: isSent, resolve } = Promise.withResolvers()
    world.faults.inject('one', 'getBlob', (_request, _response, pass) => isSent.then(pass))
    expect(await read(claim)).toContain('Signet is fetching this shape')
    resolve()
    await expect.poll(() => read(claim)).toContain('4° S, 39° E')

    takeHostsDown()
    const asked = world.faults.watch()
    expect(mainOf(await viewAnew(replica.visitor(), recordPage(claim)))).toContain('4° S, 39° E')
    expect(asked('')).toEqual([])
    world.faults.clear()
    await deleteThrough(owner, place)
    expect([(await read(claim)).includes('39° E'), await copiesOf(owner)]).toEqual([false, 0])
  })

  it('is there at once for its author, unless the host sends another', async () => {
    const owner = await newAccount()
    const place = await withShape(owner, 40)
    world.faults.inject('one', 'getBlob', serve(pointAt(41)))
    expect(await read(place, owner.browser)).toContain('The source sent another file')
    world.faults.clear()
    await index.rows`update blob_copies set fetched_at = now() - interval '61 seconds'`
    expect(await read(place, owner.browser)).toContain('4° S, 40° E')
  })

  it('is fetched as it reaches the index, which keeps pictures too when it is embedded', async () => {
    await using stack = new AsyncDisposableStack()
    const embedded = {
      DATABASE_URL: '',
      INDEX_JOBS_IN_APP: 'true',
      LABELER_DIDS: '',
      RELAY_URL: world.network.relayUrl,
    }
    const visitor = new Visitor(await world.startReplica(stack, embedded))
    const owner = await world.newAccount()
    const blob = await upload(owner, await plainImage(70, 30).jpeg().toBuffer())
    await write(owner, activity({ image: image(blob) }))
    const asked = world.faults.watch()
    const place = await withShape(owner, 42, write)
    await expect.poll(() => asked(`getBlob?did=${encodeURIComponent(owner.did)}`)).not.toEqual([])
    await expect.poll(() => read(place, visitor)).toContain('4° S, 42° E')
    await sizeAt(pathOf(owner, blob), visitor)
    takeHostsDown()
    expect(await sizeAt(pathOf(owner, blob), visitor)).toBe('70×30')
  })
})
