import { randomBytes } from 'node:crypto'
import { unzipSync } from 'fflate'
import { afterAll, afterEach, beforeAll, describe, expect, inject, it, vi } from 'vitest'
import { signInline } from '#lib/core/attestation/index.ts'
import { createSigner, generateKey } from '#lib/core/keys/index.ts'
import { LOCAL_CHAIN_ID } from '#lib/core/wallet/chains.ts'
import { CRS84 } from '#lib/features/locations/geo/srs.ts'
import { createLocations } from '#lib/features/locations/locations.ts'
import { OFF_PROTOCOL } from '#lib/features/locations/reference.ts'
import { createBlobCopies } from '#lib/index/store/blob-copies.ts'
import { exportCar } from '#lib/features/portability/export-car.ts'
import { exportZip } from '#lib/features/portability/export-zip.ts'
import { importInput, importRecords } from '#lib/features/portability/import-records.ts'
import { readImportFile } from '#lib/features/portability/read-import-file.ts'
import { createChainAccess } from '#lib/network/chains.ts'
import { LOCATION } from '#lib/network/lexicons/collections.ts'
import { createRecordValidator } from '#lib/network/lexicons/validator.ts'
import { createRepoWriter, ownRepo } from '#lib/network/repo/writer.ts'
import { connectDatabase, openDatabase } from '#lib/platform/db/open.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { createSqlStore } from '#lib/platform/kv/sql.ts'
import { createLog } from '#lib/platform/log.ts'
import { callWithToken } from '#lib/platform/outbound/xrpc.ts'
import { callPds, createAccount, putRecord, uploadBlob } from '#sandbox/accounts.ts'
import { serveHttp } from '#sandbox/loopback.ts'
import { startNetwork } from '#sandbox/network.ts'
import { signLink } from '#sandbox/wallets.ts'
import { FILLED_COLLECTION as ACTIVITY, fillRepo } from '../../bench/fill-repo.ts'
import { answerWith, createFaults, hangUp, loseTheReply } from '../support/faults.ts'
import { localNetwork } from '../support/local-network.ts'
import { createDatabase } from '../support/postgres.ts'
import { createdAt, PROFILE, storedRecords } from '../support/records.ts'
import { tempDir } from '../support/temp-dir.ts'
import { newKey } from '../support/wallets.ts'

const stack = new AsyncDisposableStack()
const faults = createFaults()
let network
let deps
let accounts = 0

beforeAll(async () => {
  const dir = tempDir(stack)
  network = stack.use(await startNetwork({ dir, freePorts: true, intercept: faults.intercept }))
  const log = createLog('silent')
  const databaseUrl = await createDatabase(inject('postgres'))
  const database = await openDatabase({ databaseUrl, dataDir: dir }, log)
  const kv = createSqlStore(database.db, log)
  stack.defer(() => kv.close().then(database.close))
  const reading = localNetwork(network.settings)
  const callChain = createChainAccess(
    new Map([[LOCAL_CHAIN_ID, network.chainUrl]]),
    reading.outbound,
  )
  deps = {
    ...reading,
    log,
    db: database.db,
    blobCopies: createBlobCopies({ db: database.db, config: { index: { labelers: [] } } }),
    kv,
    callChain,
    validator: await createRecordValidator(),
  }
})
afterEach(() => {
  faults.clear()
  vi.useRealTimers()
})
afterAll(() => stack.disposeAsync())

const newAccount = () => createAccount(network.one.url, `user${++accounts}.test`)
const bytesOf = (stream) => new Response(stream).bytes()
const jsonOf = (bytes) => JSON.parse(Buffer.from(bytes))
const TID = '3kaaaaaaaaa2a'

const location = (source, locationType = 'geojson') => ({
  $type: LOCATION,
  lpVersion: '1.0',
  srs: CRS84,
  locationType,
  location: source,
  createdAt,
})

async function storeAsBlob(account, bytes, rkey = TID) {
  const blob = await uploadBlob(account, new Blob([bytes], { type: 'application/octet-stream' }))
  const record = location({ $type: 'org.hypercerts.defs#smallBlob', blob })
  await putRecord(account, LOCATION, rkey, record)
  return { record, blob, cid: blob.ref.$link }
}

function importInto(account, rows, { canBatch = true, ...input } = {}) {
  const call = (xrpc) => callWithToken(deps.outbound, account.pdsUrl, account.accessJwt, xrpc)
  const writer = createRepoWriter({ ...ownRepo({ did: account.did, call }), canBatch }, deps)
  return importRecords(deps, writer, importInput.parse({ rows, isPreview: false, ...input }))
}

const statuses = async (importing) => (await importing).map(({ status }) => status)

describe('an export', () => {
  const FOREIGN = 'org.example.someNote'
  const AWKWARD_KEYS = ['Key', 'key', 'a:b', 'nul', '...', 'k'.repeat(512)]
  const content = randomBytes(300_000)
  let owner
  let stored

  beforeAll(async () => {
    owner = await newAccount()
    await fillRepo(owner, 230)
    for (const key of AWKWARD_KEYS) await putRecord(owner, FOREIGN, key, { key })
    stored = await storeAsBlob(owner, content)
  })

  it('as a CAR is what the PDS gives', async () => {
    const direct = await fetch(`${owner.pdsUrl}/xrpc/com.atproto.sync.getRepo?did=${owner.did}`)
    const car = await bytesOf(await exportCar(deps, owner.did))
    expect(Buffer.from(car).equals(await direct.bytes())).toBe(true)
  })

  it('as a zip holds every record and blob', async () => {
    const files = unzipSync(await bytesOf(await exportZip(deps, owner.did)))
    const recordsIn = (collection) =>
      Object.keys(files)
        .filter((name) => name.startsWith(`records/${collection}/`))
        .map((name) => jsonOf(files[name]))
    expect(recordsIn(FOREIGN)).toEqual(await storedRecords(owner, FOREIGN))
    expect(recordsIn(ACTIVITY)).toHaveLength(230)
    expect(content.equals(files[`blobs/${stored.cid}`])).toBe(true)
    expect(jsonOf(files['export.json'])).toMatchObject({
      did: owner.did,
      records: { [ACTIVITY]: 230, [FOREIGN]: 6, [LOCATION]: 1 },
      blobs: 1,
      missingBlobs: [],
    })
  })

  it('goes into a second account with the same keys and CIDs, once', async () => {
    const heir = await newAccount()
    const entries = readImportFile(await bytesOf(await exportZip(deps, owner.did)))
    const rows = entries.map(({ row }) => row).filter(({ collection }) => collection !== FOREIGN)
    await uploadBlob(heir, new Blob([content], { type: stored.blob.mimeType }))
    const first = await statuses(importInto(heir, rows, { uploadedBlobs: [stored.cid] }))
    expect(first).toEqual(Array(231).fill('created'))
    expect(await statuses(importInto(heir, rows))).toEqual(Array(231).fill('alreadyThere'))

    const [before, after] = await Array.fromAsync([owner, heir], async ({ did }) =>
      Array.fromAsync(
        deps.reader.listRecords(did, ACTIVITY),
        ({ uri, cid }) => uri.slice(-13) + cid,
      ),
    )
    expect(after).toEqual(before)
  })

  it('notes a blob that the PDS has lost', async () => {
    const account = await newAccount()
    const { cid } = await storeAsBlob(account, 'lost')
    await network.one.pds.ctx.blobstore(account.did).delete(cid)
    const files = unzipSync(await bytesOf(await exportZip(deps, account.did)))
    expect(jsonOf(files['export.json'])).toMatchObject({ blobs: 0, missingBlobs: [cid] })
  })

  it.each([exportCar, exportZip])('is refused before it starts by %o', async (start) => {
    const account = await newAccount()
    const deactivation = { token: account.accessJwt, json: {} }
    await callPds(account.pdsUrl, 'com.atproto.server.deactivateAccount', deactivation)
    await expect(start(deps, account.did)).rejects.toMatchObject({ code: 'RepoDeactivated' })
    faults.inject('one', owner.did.slice(8), answerWith(200, '<h1>Back soon</h1>'))
    await expect(start(deps, owner.did)).rejects.toMatchObject({ code: 'BadAnswer' })
  })

  const halfAnswer = (then) => (request, response) =>
    response.writeHead(200).write('half', () => then(request, response))

  it.each([
    [exportCar, 'getRepo', halfAnswer(hangUp), 'HostUnavailable'],
    [exportZip, 'getBlob', halfAnswer(hangUp), 'HostUnavailable'],
    [exportZip, 'getBlob', answerWith(400, { error: 'RepoTakendown' }), 'RepoTakendown'],
    [exportZip, 'cursor=', answerWith(503, ''), 'HostUnavailable'],
  ])('by %o fails visibly when %s does', async (start, path, fault, code) => {
    faults.inject('one', path, fault)
    await expect(start(deps, owner.did).then(bytesOf)).rejects.toMatchObject({ code })
  })

  it('waits out a rate limit', async () => {
    faults.inject('one', 'getBlob', (...exchange) => {
      faults.clear()
      answerWith(429, { error: 'RateLimitExceeded' }, { 'retry-after': '0' })(...exchange)
    })
    const files = unzipSync(await bytesOf(await exportZip(deps, owner.did)))
    expect(content.equals(files[`blobs/${stored.cid}`])).toBe(true)
  })

  it('asks for no more than its reader has taken', async () => {
    const seen = faults.watch()
    const reader = (await exportZip(deps, owner.did)).getReader()
    for (let entry = 0; entry < 50; entry++) await reader.read()
    await bytesOf(await exportCar(deps, owner.did))
    expect(seen(`collection=${ACTIVITY}`)).toHaveLength(1)
    await reader.cancel()
  })

  it.each([
    [exportCar, 'getRepo'],
    [exportZip, 'getBlob'],
  ])('by %o hangs up on the PDS when cancelled', async (start, path) => {
    let stalled
    faults.inject(
      'one',
      path,
      halfAnswer((_request, response) => (stalled = response)),
    )
    const cancel = new AbortController()
    const saving = (await start(deps, owner.did)).pipeTo(new WritableStream(), cancel)
    await expect.poll(() => stalled?.closed).toBe(false)
    cancel.abort()
    await expect(saving).rejects.toThrow('abort')
    await expect.poll(() => stalled.closed).toBe(true)
  })
})

describe('an import', () => {
  const activity = (title, rkey = undefined) => ({
    collection: ACTIVITY,
    rkey,
    record: { $type: ACTIVITY, title, shortDescription: 'Trees', createdAt },
  })
  const rowOf = (record) => ({ collection: record.$type, record })
  const three = ['a', 'b', 'c'].map((title) => activity(title))

  it.each([true, false])('does what its preview said (batches: %s)', async (canBatch) => {
    const [account, other] = [await newAccount(), await newAccount()]
    await putRecord(account, ACTIVITY, 'taken', activity('Old').record)
    const expected = [
      [activity('New', 'new'), 'created'],
      [activity('New', 'new'), 'alreadyThere'],
      [activity('Rival', 'new'), 'conflict'],
      [activity('Keyless'), 'created'],
      [activity('Keyless'), 'alreadyThere'],
      [activity('Old'), 'alreadyThere'],
      [activity('Changed', 'taken'), 'conflict'],
      [rowOf({ $type: PROFILE, createdAt }), 'created'],
      [rowOf((await signLink(newKey(), account.did)).record), 'created'],
      [rowOf((await storeAsBlob(account, 'mine')).record), 'alreadyThere'],
      [rowOf({ ...(await storeAsBlob(account, 'mine')).record, name: 'Copy' }), 'created'],
      [activity(7), 'InvalidRecord title'],
      [activity('Slash', 'a/b'), 'InvalidRecord rkey'],
      [{ ...rowOf({ $type: PROFILE, createdAt }), rkey: 'me' }, 'InvalidRecord rkey'],
      [rowOf((await storeAsBlob(other, 'theirs')).record), 'InvalidRecord location.blob'],
      [rowOf((await signLink(newKey(), other.did)).record), 'InvalidLink'],
      [rowOf({ $type: 'app.bsky.feed.post' }), 'CollectionNotAllowed'],
    ]
    const rows = expected.map(([row]) => row)
    const describe = ({ status, error, issues }) =>
      status === 'invalid' ? [error.code, ...issues.map(({ path }) => path)].join(' ') : status

    const seen = faults.watch()
    const writes = () => [seen('applyWrites').length, seen('createRecord').length]
    const preview = await importInto(account, rows, { canBatch, isPreview: true })
    expect(writes()).toEqual([0, 0])
    const results = await importInto(account, rows, { canBatch })
    expect(writes()).toEqual(canBatch ? [1, 0] : [0, 5])

    expect(results.map(describe)).toEqual(expected.map(([, outcome]) => outcome))
    expect(preview).toEqual(
      results.map((one) => (one.status === 'created' ? { ...one, status: 'wouldCreate' } : one)),
    )
    expect(results[5].uri).toBe(`at://${account.did}/${ACTIVITY}/taken`)
    expect(await statuses(importInto(account, rows, { canBatch }))).not.toContain('created')
    const titles = (await storedRecords(account, ACTIVITY)).map(({ value }) => value.title)
    expect(titles.sort()).toEqual(['Keyless', 'New', 'Old'])
  })

  /** Holds the first two writes until both have arrived, so that neither import saw the other's. */
  function raceAt(path) {
    const waiting = []
    faults.inject('one', path, (_request, _response, pass) => {
      if (waiting.push(pass) < 2) return
      faults.clear()
      for (const resume of waiting) resume()
    })
  }

  describe.each([
    ['applyWrites', true],
    ['createRecord', false],
  ])('through %s', (path, canBatch) => {
    it('makes each record once when two race, and overwrites nothing', async () => {
      const account = await newAccount()
      raceAt(path)
      const runs = ['x', 'y'].map((title) => [activity(title, 'wanted'), ...three])
      const both = await Promise.all(
        runs.map((rows) => statuses(importInto(account, rows, { canBatch }))),
      )
      expect(both.flat().sort()).toEqual([
        ...Array(3).fill('alreadyThere'),
        'conflict',
        ...Array(4).fill('created'),
      ])
      const stored = await storedRecords(account, ACTIVITY)
      expect(stored).toHaveLength(4)
      expect(stored[0].value.title).toBe(both[0][0] === 'created' ? 'x' : 'y')
    })

    it('finds out what happened when the answer is lost', async () => {
      const account = await newAccount()
      faults.inject('one', path, loseTheReply)
      expect(await statuses(importInto(account, three, { canBatch }))).toEqual(
        Array(3).fill('created'),
      )
      expect(await storedRecords(account, ACTIVITY)).toHaveLength(3)
    })
  })

  it('fails only the row that the PDS refuses', async () => {
    const account = await newAccount()
    const { record, cid } = await storeAsBlob(await newAccount(), 'never uploaded here')
    const results = await importInto(account, [rowOf(record), ...three], { uploadedBlobs: [cid] })
    expect(results[0]).toMatchObject({ status: 'failed', error: { code: 'BlobNotFound' } })
    expect(await storedRecords(account, ACTIVITY)).toHaveLength(3)
  })

  it('stops asking a host that is rate limiting, and writes nothing that it could not look for', async () => {
    const account = await newAccount()
    const rows = Array.from({ length: 10 }, (_, index) => activity(`Day ${index}`))
    const seen = faults.watch()
    for (const path of ['applyWrites', 'createRecord']) {
      faults.inject('one', path, answerWith(429, ''))
    }
    expect(await statuses(importInto(account, rows))).toEqual(Array(10).fill('failed'))
    faults.inject('one', 'listRecords', hangUp)
    expect(await statuses(importInto(account, rows))).toEqual(Array(10).fill('failed'))
    expect([seen('applyWrites').length, seen('createRecord').length]).toEqual([1, 3])
  })

  it('flags signatures that were made for another repo', async () => {
    const account = await newAccount()
    const signer = createSigner(await generateKey('p256'))
    const rows = await Array.fromAsync(
      ['did:web:a.test', undefined, account.did],
      async (sourceRepo) => {
        const signing = {
          record: activity('Signed').record,
          repo: sourceRepo ?? 'did:web:b.test',
          signer,
        }
        return { ...rowOf(await signInline(signing)), sourceRepo }
      },
    )
    const results = await importInto(account, [...rows, activity('Unsigned')])
    expect(results.map(({ status, signatureWarning }) => [status, signatureWarning])).toEqual([
      ['created', 'fromOtherRepo'],
      ['created', 'fromUnknownRepo'],
      ['created', undefined],
      ['created', undefined],
    ])
  })
})

describe('a place', () => {
  const POINT = { type: 'Point', coordinates: [39.5, -4.4] }
  const SITE = { name: 'Gazi Bay', latitude: -4.4, longitude: 39.5 }
  const SCHEMA = {
    $schema: 'https://json-structure.org/meta/core/v0/#',
    type: 'object',
    properties: { name: { type: 'string' } },
    required: ['name'],
  }
  const shown = { status: 'shown', shape: { geometry: POINT } }
  const routes = new Map()
  const asked = []
  let origin
  let account
  let locations

  beforeAll(async () => {
    account = await newAccount()
    locations = createLocations(deps)
    const { port } = await serveHttp(stack, 0, (request, response) => {
      asked.push(request.url)
      routes.get(request.url)(request, response)
    })
    origin = `http://127.0.0.1:${port}`
  })

  function serve(answer, url = `${origin}/${routes.size}`) {
    routes.set(
      new URL(url).pathname,
      typeof answer === 'function' ? answer : answerWith(200, answer),
    )
    return url
  }
  const timesAsked = (url) => asked.filter((path) => origin + path === url).length
  const referenceTo = (record, schema = SCHEMA) => ({
    $type: OFF_PROTOCOL,
    schema: serve(schema),
    record: serve(record),
  })
  const load = (record, page = locations.createLoader()) => page.place(account.did, record)

  it('is the same inline, as a blob, by URI and off the protocol', async () => {
    const text = JSON.stringify(POINT)
    for (const record of [
      location({ string: text }),
      (await storeAsBlob(account, Buffer.from(`\ufeff${text}`, 'utf16le'))).record,
      location({ uri: serve(answerWith(302, '', { location: serve(POINT) })) }),
      location({ uri: 'geo:-4.4,39.5;u=10' }),
      location(referenceTo(SITE)),
      location(referenceTo([39.5, -4.4], { type: 'array' }), 'coordinate-decimal'),
      referenceTo(SITE),
    ]) {
      expect(await load(record)).toMatchObject(shown)
    }
  })

  it.each([
    ['invalid', 'invalidLocation', () => ({ $type: LOCATION })],
    ['invalid', 'invalidGeoJson', () => location({ uri: serve('<p>Hello') })],
    ['invalid', 'invalidReference', () => ({ ...referenceTo(SITE), record: 'javascript:1' })],
    ['invalid', 'recordNotJson', () => referenceTo('<p>Hello')],
    ['unavailable', 'sourceGone', () => location({ uri: serve(answerWith(404, '')) })],
    ['unavailable', 'sourceRefused', () => location({ uri: serve(answerWith(403, '')) })],
    ['unavailable', 'sourceUnavailable', () => location({ uri: serve(hangUp) })],
    ['unsupported', 'sourceNotAllowed', () => location({ uri: 'ftp://127.0.0.1/site.json' })],
    ['unsupported', 'sourceTooLarge', () => referenceTo({ name: 'x'.repeat(300_000) })],
    ['unsupported', 'unknownSource', () => location({ $type: 'org.example.pin' })],
    ['unsupported', 'noShapeFound', () => referenceTo({ name: 'Somewhere' })],
    [
      'unsupported',
      'unsupportedSrs',
      () => ({ ...location(referenceTo(SITE)), srs: 'EPSG:27700' }),
    ],
  ])('is %s with %s', async (status, code, make) => {
    expect(await load(make())).toMatchObject({ status, code })
  })

  it('says that a blob is gone', async () => {
    const { record } = await storeAsBlob(await newAccount(), 'elsewhere')
    expect(await load(record)).toEqual({ status: 'unavailable', code: 'sourceGone' })
  })

  it('keeps the last good copy while its source is down or wrong', async () => {
    const reference = referenceTo(SITE)
    const { copy } = (await load(reference)).reference
    expect(copy).toMatchObject({ text: JSON.stringify(SITE, null, 2), location: shown })
    async function aMinuteAfter(answer) {
      serve(answer, reference.record)
      vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 60_000 })
      return load(reference)
    }

    serve(hangUp, reference.record)
    expect(await load(reference)).toMatchObject(shown)
    expect(timesAsked(reference.record)).toBe(1)
    expect(await aMinuteAfter(hangUp)).toMatchObject({
      status: 'unavailable',
      shape: shown.shape,
      reference: { code: 'sourceUnavailable', copy },
    })
    expect(await aMinuteAfter({})).toMatchObject({
      status: 'invalid',
      reference: { code: 'recordMismatch', issues: [{ path: 'name', problem: 'required' }], copy },
    })
    const { reference: renewed } = await aMinuteAfter({ ...SITE, name: 'Gazi' })
    expect([renewed.status, JSON.parse(renewed.copy.text).name]).toEqual(['valid', 'Gazi'])
  })

  it('fetches each address once, and none that a schema names', async () => {
    const [schema, further] = [serve(SCHEMA), serve(SCHEMA)]
    const page = locations.createLoader()
    await Promise.all([SITE, SITE].map((site) => load({ ...referenceTo(site), schema }, page)))
    const own = serve({ ...SCHEMA, name: 'Site' })
    expect(
      (await locations.createLoader().reference({ schema: `${own}#`, record: own })).status,
    ).toBe('valid')
    const reaching = referenceTo(SITE, { type: { $ref: further } })
    expect((await load(reaching)).code).toBe('schemaUnusable')
    expect([schema, own, further].map(timesAsked)).toEqual([1, 1, 0])
  })

  it('is shown while the store and the database are down', async () => {
    const get = () => Promise.reject(new SignetError('StoreUnavailable'))
    const { db } = connectDatabase({ databaseUrl: 'postgres://127.0.0.1:9/none' }, deps.log)
    const page = createLocations({ ...deps, db, kv: { get } }).createLoader()
    expect(await load(referenceTo(SITE), page)).toMatchObject(shown)
  })
})
