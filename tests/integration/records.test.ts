import { TID } from '@atproto/common-web'
import { beforeAll, describe, expect, it } from 'vitest'
import { recordPath } from '#lib/features/profile/path.ts'
import {
  ACKNOWLEDGEMENT,
  ACTIVITY,
  BADGE,
  BADGE_AWARD,
  BADGE_RESPONSE,
  BOARD,
  COLLECTION,
  CONTRIBUTOR,
  EVALUATION,
  LOCATION,
  MEASUREMENT,
  RECEIPT,
} from '#lib/network/lexicons/collections.ts'
import { connectDatabase } from '#lib/platform/db/open.ts'
import { callPds } from '#sandbox/accounts.ts'
import { serveHttp } from '#sandbox/loopback.ts'
import { answerWith, hangUp, loseTheReply } from '../support/faults.ts'
import { groupService, outcome } from '../support/groups.ts'
import { useIndex, viewAnew } from '../support/pages.ts'
import { plainImage } from '../support/photos.ts'
import {
  activity,
  contributor,
  createdAt,
  FOLLOW,
  storedRecords,
  write,
  writeMany,
} from '../support/records.ts'
import { useWorld } from '../support/use-world.ts'

const world = useWorld({ INDEX_JOBS_IN_APP: 'true' })
const index = useIndex(world)
let alice, bob, carol
beforeAll(async () => {
  ;[alice, bob, carol] = [
    await world.signedIn(),
    await world.signedIn(),
    await world.signedIn('two'),
  ]
})

const rkeyOf = ({ uri }) => uri.split('/').at(-1)
const account = ({ did }) => ({ $type: 'app.certified.defs#did', did })
const collection = (title, ...items) => ({
  $type: COLLECTION,
  title,
  items: items.map((itemIdentifier) => ({ itemIdentifier })),
})
const place = (string, more = {}) => ({
  $type: LOCATION,
  lpVersion: '1.0',
  srs: 'http://www.opengis.net/def/crs/OGC/1.3/CRS84',
  locationType: 'coordinate-decimal',
  location: { $type: `${LOCATION}#string`, string },
  createdAt,
  ...more,
})

function save(
  { browser },
  record,
  { over = undefined, repo = undefined, rkey = over ? rkeyOf(over) : TID.nextStr() } = {},
) {
  return browser.post(`/api/records${repo ? `?repo=${repo}` : ''}`, {
    collection: record.$type,
    rkey,
    swap: over?.cid ?? null,
    record: { createdAt, ...record },
  })
}

async function valueOf({ uri }) {
  const [, , did, type] = uri.split('/')
  return (
    await storedRecords({ did, pdsUrl: did === carol.did ? carol.pdsUrl : alice.pdsUrl }, type)
  ).find((one) => one.uri === uri)?.value
}

const remove = (owner, { uri }) =>
  callPds(owner.pdsUrl, 'com.atproto.repo.deleteRecord', {
    token: owner.accessJwt,
    json: { repo: owner.did, collection: uri.split('/')[3], rkey: rkeyOf({ uri }) },
  })

/** A page's markup and words, once the index has what other apps wrote to the `changed` repos. */
async function view(path, ...changed) {
  await index.read(...changed)
  const { status, text } = await viewAnew(world.visitor(), path.uri ? recordPath(path.uri) : path)
  const html = /<main.*<\/main>/s.exec(text)[0]
  return {
    status,
    html,
    text: html.replace(/<details.*?<\/details>|<!-- -->/gs, '').replace(/(<[^>]+>)+/g, ' '),
  }
}

const flaws = ({ body }) =>
  Object.fromEntries(body.issues.map(({ path, message }) => [path, message]))

describe('saving', () => {
  it('stores handles as DIDs, and finds links and mentions by their bytes', async () => {
    const { body } = await save(
      alice,
      activity({
        shortDescription: `🌱 @${bob.handle}, see https://example.org/a.`,
        contributors: [contributor(` @${carol.handle.toUpperCase()}`), contributor('A friend')],
      }),
    )
    const { shortDescription, shortDescriptionFacets: facets, contributors } = await valueOf(body)
    const cut = ({ index }) =>
      Buffer.from(shortDescription).subarray(index.byteStart, index.byteEnd).toString()
    expect(
      facets.map((facet) => [cut(facet), facet.features[0].did ?? facet.features[0].uri]),
    ).toEqual([
      [`@${bob.handle}`, bob.did],
      ['https://example.org/a', 'https://example.org/a'],
    ])
    expect(contributors.map((one) => one.contributorIdentity.identity)).toEqual([
      carol.did,
      'A friend',
    ])
  })

  it('writes related records once, also when the answer is lost and the save is sent again', async () => {
    const own = await world.signedIn()
    const attempt = () =>
      save(own, activity({ locations: [{ $new: place('1, 2') }, { $new: place('3, 4') }] }), {
        rkey: 'mine',
      })
    world.faults.inject('one', 'applyWrites', loseTheReply)
    expect((await attempt()).status).toBe(503)
    world.faults.clear()
    const { body } = await attempt()
    const places = await storedRecords(own, LOCATION)
    expect(places).toHaveLength(2)
    expect((await valueOf(body)).locations).toEqual(
      expect.arrayContaining(places.map(({ uri, cid }) => ({ uri, cid }))),
    )
  })

  it('makes another related record in the place of one that was taken out again', async () => {
    const over = await write(alice, activity())
    const withPlace = (text) =>
      save(alice, activity({ locations: [{ $new: place(text) }] }), { over })
    await save(alice, activity(), { over: (await withPlace('1, 2')).body })
    expect(outcome(await withPlace('3, 4'))).toBe(200)
  })

  it('writes nothing when a related record is invalid, and says where', async () => {
    const own = await world.signedIn()
    const refused = await save(
      own,
      activity({
        locations: [{ $new: place('1, 2') }, { $new: place('100, 2') }],
        rights: { $new: { $type: 'app.bsky.feed.post' } },
      }),
    )
    expect(flaws(refused)).toEqual({
      'locations.1.$new.location.string': expect.stringMatching(/latitude is beyond 90/),
      rights: expect.stringMatching(/cannot be made here/),
    })
    expect([
      ...(await storedRecords(own, LOCATION)),
      ...(await storedRecords(own, ACTIVITY)),
    ]).toEqual([])
  })

  it('lets one of two edits of a version win, with or without related records', async () => {
    const over = await write(alice, activity())
    const edits = [
      activity({ title: 'One' }),
      activity({ title: 'Two', locations: [{ $new: place('1, 2') }] }),
      activity({ title: 'Three' }),
    ]
    const answers = await Promise.all(edits.map((edit) => save(alice, edit, { over })))
    expect(answers.map(outcome).sort()).toEqual([200, '409 EditConflict', '409 EditConflict'])
    expect((await valueOf(over)).title).toBe(
      edits[answers.findIndex(({ status }) => status === 200)].title,
    )
  })

  it('writes to a group one record at a time, and to no other repo', async () => {
    const { repo } = await groupService(world.app).newGroup(alice, [[bob, 'member']])
    const { body } = await save(bob, activity({ locations: [{ $new: place('1, 2') }] }), { repo })
    expect(await valueOf((await valueOf(body)).locations[0])).toEqual(place('1, 2'))
    expect((await save(carol, activity(), { repo })).status).toBe(403)
    expect((await save(carol, activity(), { repo: alice.did })).status).toBe(403)
    expect(
      (await carol.browser.get(`/api/records/export?format=car&repo=${alice.did}`)).status,
    ).toBe(403)
    expect((await carol.browser.get(`${recordPath(body.uri)}/edit`)).text).not.toContain(
      'name="title"',
    )
  })

  it('fills a blank work scope in from its tags, and refuses one that names another tag', async () => {
    const tag = await write(bob, {
      $type: 'org.hypercerts.workscope.tag',
      key: 'reef',
      name: 'Reef',
    })
    const scoped = (expression) =>
      save(
        alice,
        activity({
          workScope: {
            $type: 'org.hypercerts.workscope.cel',
            expression,
            usedTags: [tag],
            version: 'v1',
            createdAt,
          },
        }),
      )
    expect((await valueOf((await scoped()).body)).workScope.expression).toBe(
      'scope.hasAll(["reef"])',
    )
    expect(flaws(await scoped("scope.hasAny(['reef', 'kelp'])"))).toEqual({
      'workScope.expression': 'The expression uses the tag “kelp”. Add it to the tags.',
    })
  })

  it('refuses a filled-in work scope that leaves out a tag added later', async () => {
    const usedTags = await Promise.all(
      ['a', 'b'].map((key) =>
        write(bob, { $type: 'org.hypercerts.workscope.tag', key, name: key }),
      ),
    )
    const workScope = {
      $type: 'org.hypercerts.workscope.cel',
      expression: 'scope.hasAll(["a"])',
      usedTags,
      version: 'v1',
      createdAt,
    }
    expect(flaws(await save(alice, activity({ workScope })))['workScope.expression']).toMatch(
      /leaves out the tag “b”/,
    )
  })

  it('follows once however often it is asked, and unfollows every copy', async () => {
    const follow = (isFollowing) =>
      bob.browser.post('/api/follow', { subject: carol.did, isFollowing })
    await Promise.all([follow(true), follow(true)])
    expect(await storedRecords(bob, FOLLOW)).toHaveLength(1)
    await write(bob, { $type: FOLLOW, subject: carol.did })
    await follow(false)
    expect(await storedRecords(bob, FOLLOW)).toEqual([])
  })
})

describe('a record page', () => {
  it('reads the accounts that it refers to side by side, and each once', async () => {
    const author = await world.newAccount()
    const places = []
    for (const at of [1, 2, 3, 4]) {
      places.push(
        await write(await world.newAccount('two'), place(`${at}, 0`, { name: `Plot ${at}` })),
      )
    }
    const record = await write(
      author,
      activity({ locations: [...places, ...places], rights: places[0] }),
    )
    // None is answered until all have been asked for, so a page that waited for one would never get them.
    const waiting = []
    world.faults.inject('two', `collection=${LOCATION}`, ({ url }, _response, pass) =>
      url.includes('cursor=')
        ? pass()
        : waiting.push(pass) === places.length && waiting.forEach((release) => release()),
    )
    await expect
      .poll(async () => (await view(record)).text)
      .toMatch(/Plot 1.*Plot 2.*Plot 3.*Plot 4/)
    expect(waiting).toHaveLength(places.length)
  })

  it('tells a changed reference from a gone one, one that cannot be loaded, and one that was only signed', async () => {
    const far = await world.newAccount('two')
    const [changed, gone, signed] = await Promise.all(
      ['Changed', 'Gone', 'Signed'].map((title) => write(bob, activity({ title }))),
    )
    const holder = await write(
      alice,
      collection('All', changed, gone, signed, await write(far, activity())),
    )
    await write(bob, activity({ title: 'Changed again' }), rkeyOf(changed))
    await write(
      bob,
      activity({ title: 'Signed', signatures: [{ $type: 'com.atproto.repo.strongRef', ...gone }] }),
      rkeyOf(signed),
    )
    await remove(bob, gone)
    world.faults.inject('two', far.did.replaceAll(':', '%3A'), hangUp)
    expect((await view(holder, bob)).text).toMatch(
      /Changed again\s+· changed since.*Activity\s+· no longer exists.*Signed 25%.*Activity\s+· cannot be loaded/,
    )
    expect((await view(gone)).status).toBe(404)
  })

  it('shows the proven content when the host serves another', async () => {
    const liar = await world.newAccount()
    const record = await write(liar, activity({ title: 'The truth' }))
    world.faults.inject(
      'one',
      `repo.listRecords?collection=${ACTIVITY}`,
      answerWith(200, { records: [{ ...record, value: activity({ title: 'A lie' }) }] }),
    )
    const { html } = await view(record)
    expect(html).toContain('The truth')
    expect(html).not.toContain('A lie')
  })

  it('keeps a stranger’s text as text, and embeds nothing', async () => {
    const block = (name, fields) => ({ block: { $type: `pub.leaflet.blocks.${name}`, ...fields } })
    const facet = (byteEnd, feature) => ({ index: { byteStart: 0, byteEnd }, features: [feature] })
    const blocks = [
      block('text', {
        plaintext: 'bold <script>',
        facets: [
          facet(4, { $type: 'pub.leaflet.richtext.facet#bold' }),
          facet(4, { uri: 'javascript:alert(1)' }),
          facet(999, {}),
        ],
      }),
      block('text', {
        plaintext: 'https://bank.example',
        facets: [
          facet(20, { $type: 'pub.leaflet.richtext.facet#link', uri: 'https://elsewhere.example' }),
        ],
      }),
      block('unorderedList', {
        children: [{ content: block('text', { plaintext: 'An item' }).block }],
      }),
      block('iframe', { url: 'https://example.org/frame' }),
      block('html', { html: '<b>raw</b>' }),
      block('button', { text: 'Press', url: 'data:text/html,x' }),
    ]
    const { html, text } = await view(
      await write(
        alice,
        activity({ description: { $type: 'pub.leaflet.pages.linearDocument', blocks } }),
      ),
    )
    expect(html).toContain('<strong>bold</strong>')
    expect(html).not.toMatch(/<script|<iframe|<b>|href="(javascript|data):/)
    expect(text).toMatch(
      /bank\.example.*\(elsewhere\.example\).*An item.*Not shown here: Embedded page/,
    )
  })

  it('is drawn for any damaged record, and for a type that Signet has no lexicon for', async () => {
    const owner = await world.signedIn()
    // It cannot be made a string or a number.
    const bad = { toString: 1, valueOf: 1 }
    const blocks = [
      {
        block: {
          $type: 'pub.leaflet.blocks.header',
          level: bad,
          plaintext: 'a',
          facets: [{ index: { byteStart: bad } }],
        },
      },
    ]
    const odd = [
      bad,
      { $type: 'pub.leaflet.pages.linearDocument', blocks },
      7,
      'text',
      [null, [], {}],
      { $type: 'constructor', uri: 'at://', did: 5, blocks: 1 },
    ]
    const names =
      'title endDate description contributors items locations location subject badge config contributorConfigs score image createdAt signatures allowedIssuers to'.split(
        ' ',
      )
    for (const $type of [
      ACTIVITY,
      COLLECTION,
      CONTRIBUTOR,
      BADGE,
      BADGE_AWARD,
      BOARD,
      LOCATION,
      MEASUREMENT,
      EVALUATION,
      RECEIPT,
      'org.example.note',
    ]) {
      const written = []
      for (const value of odd) {
        written.push(
          await write(owner, { $type, ...Object.fromEntries(names.map((name) => [name, value])) }),
        )
      }
      await index.read(owner)
      const pages = written.flatMap(({ uri }) => [recordPath(uri), `${recordPath(uri)}/edit`])
      for (const path of [...pages, `/records?collection=${$type}`, `/profile/${owner.did}`]) {
        expect((await owner.browser.get(path)).status, path).toBeLessThan(400)
      }
    }
  })

  it('fetches what lies outside the repo itself, and keeps the last copy of an off-protocol record', async () => {
    await using stack = new AsyncDisposableStack()
    const picture = await plainImage(9, 9).png().toBuffer()
    const files = {
      '/schema': { $schema: 'https://json-schema.org/draft/2020-12/schema', required: ['type'] },
      '/record': { type: 'Point', coordinates: [39, -4] },
    }
    const { port } = await serveHttp(stack, 0, (request, response) =>
      files[request.url]
        ? answerWith(200, files[request.url])(request, response)
        : response.writeHead(200, { 'content-type': 'image/png' }).end(picture),
    )
    const at = (path) => `http://localhost:${port}${path}`
    const location = {
      $type: 'org.json-structure.record',
      schema: at('/schema'),
      record: at('/record'),
    }
    const { body: spot } = await save(alice, place('', { locationType: 'geojson', location }))
    const record = await write(
      alice,
      activity({
        locations: [spot],
        image: { $type: 'org.hypercerts.defs#uri', uri: at('/picture') },
      }),
    )

    const { html, text } = await view(record)
    expect(text).toMatch(/4° S, 39° E.*fits its schema/)
    const src = /<img src="([^"]+)"/.exec(html)[1].replaceAll('&amp;', '&')
    const original = `/api/records/picture?uri=${record.uri}&field=image`
    expect((await world.visitor().get(src)).headers['content-type']).toBe('image/jpeg')
    expect((await world.visitor().get(original)).bytes).toEqual(picture)

    await stack.disposeAsync()
    const database = connectDatabase({ databaseUrl: world.settings.DATABASE_URL }, console)
    await database.db.updateTable('off_protocol_lookups').set({ outcome: '{"at":0}' }).execute()
    await database.close()
    const later = await view(record)
    expect(later.text).toMatch(/4° S, 39° E.*The source is down/)
    expect(later.html).toContain('The last good copy')
  })
})

describe('collections', () => {
  it('cannot be saved into a cycle, and show one that another app made', async () => {
    const inner = await write(alice, collection('Inner'))
    const outer = await write(bob, collection('Outer', inner))
    for (const item of [inner, outer]) {
      expect(flaws(await save(alice, collection('Inner', item), { over: inner }))).toEqual({
        'items.0.itemIdentifier': 'This would put the collection inside itself.',
      })
    }
    await write(alice, collection('Inner', outer), rkeyOf(inner))
    expect((await view(outer, alice)).text).toMatch(/Inner.*Outer.*already listed above/)
    expect((await view(await write(alice, { $type: BOARD, subject: outer }))).text).toContain(
      'No contributors were found',
    )
  })

  it('weigh contributors through every level on a board', async () => {
    const first = await write(
      alice,
      activity({ contributors: [contributor('Ada', '1'), contributor('Ben', '3')] }),
    )
    const second = await write(alice, activity({ contributors: [contributor('Ada')] }))
    const inner = await write(alice, collection('Inner', second))
    const subject = await write(alice, {
      ...collection('Outer'),
      items: [
        { itemIdentifier: first, itemWeight: '4' },
        { itemIdentifier: inner, itemWeight: '1' },
      ],
    })
    const { html, text } = await view(
      await write(alice, {
        $type: BOARD,
        subject,
        config: { backgroundColor: 'red;background:url(//x)' },
      }),
    )
    const areas = [...html.matchAll(/data-tile.*?width:([\d.]+)%;height:([\d.]+)%/g)].map(
      ([, width, height]) => Math.round((width * height) / 100),
    )
    expect(areas).toEqual([60, 40])
    expect(text).toMatch(/Ben 60% Ada 40%/)
    expect(html).not.toMatch(/style="[^"]*url/)
  })
})

describe('answers', () => {
  const answer = ({ browser }, seen, isYes) =>
    browser.post('/api/records/answer', { ...seen, isYes })

  it('cover the version that was seen, can be changed, and come only from those who are named', async () => {
    const named = await world.signedIn()
    const first = await write(alice, activity({ contributors: [contributor(named.did)] }))
    expect(outcome(await answer(carol, first, true))).toBe('400 NotNamed')
    await answer(named, first, true)
    expect((await view(first)).text).toMatch(/ Confirmed 100%/)

    const second = await write(
      alice,
      activity({ title: 'Something else', contributors: [contributor(named.did)] }),
      rkeyOf(first),
    )
    expect((await view(first, alice)).text).toContain('Earlier version')
    expect(outcome(await answer(named, first, true))).toBe('409 RecordChanged')
    await answer(named, second, false)
    expect((await view(first)).text).toContain('Disputed')
    expect((await storedRecords(named, ACKNOWLEDGEMENT)).map(({ value }) => value)).toMatchObject([
      { subject: second, acknowledged: false },
    ])
  })

  it('show on a receipt', async () => {
    const receipt = await write(alice, {
      $type: RECEIPT,
      to: account(bob),
      amount: '5',
      currency: 'EUR',
    })
    await answer(bob, receipt, false)
    expect((await view(receipt)).text).toMatch(
      new RegExp(`Accounts that it names.*${bob.handle} Rejected`),
    )
  })

  it('are kept apart for each item of a collection, and outlive its upgrade', async () => {
    const owner = await world.signedIn()
    const [first, second] = [
      await write(owner, activity({ title: 'First' })),
      await write(owner, activity({ title: 'Second' })),
    ]
    const { body: saved } = await save(alice, collection('Saved here', first))
    expect((await owner.browser.get('/records')).text).toMatch(
      /Waiting for your answer.*Saved here/,
    )
    await answer(owner, saved, true)
    expect((await owner.browser.get('/records')).text).not.toContain('Saved here')

    const holder = await write(alice, {
      $type: 'org.hypercerts.claim.collection',
      title: 'Old',
      items: [first, second],
    })
    await write(alice, {
      $type: MEASUREMENT,
      subjects: [holder],
      metric: 'Trees',
      unit: 'n',
      value: '5',
    })
    const context = { $type: 'com.atproto.repo.strongRef', ...holder }
    await write(owner, {
      $type: ACKNOWLEDGEMENT,
      subject: second,
      context,
      acknowledged: false,
      comment: 'Not mine',
    })
    await write(owner, { $type: ACKNOWLEDGEMENT, subject: first, context, acknowledged: true })
    expect((await view(holder, owner, alice)).text).toMatch(
      /First.* Acknowledged Second.* Rejected.*Trees/,
    )
    const { body: moved } = await alice.browser.post('/api/records/upgrade', holder)
    expect((await view(moved)).text).toMatch(/First.*an earlier version Second.* Rejected.*Trees/)

    await answer(owner, moved, true)
    expect((await view(moved)).text).toMatch(/First.* Acknowledged Second.* Acknowledged/)
    const all = (await storedRecords(owner, ACKNOWLEDGEMENT)).map(({ value }) => value.comment)
    expect(all).toEqual([undefined, undefined, undefined])
  })

  it('do not cover a role that was edited afterwards, or content served under another’s CID', async () => {
    const named = await world.signedIn()
    const asRef = (record) => ({
      $type: 'com.atproto.repo.strongRef',
      $new: { ...record, createdAt },
    })
    const role = { $type: 'org.hypercerts.claim.contribution', role: 'Gardener' }
    const { body: work } = await save(
      alice,
      activity({
        title: 'By records',
        contributors: [
          {
            contributorIdentity: asRef({ $type: CONTRIBUTOR, identifier: named.handle }),
            contributionDetails: asRef(role),
          },
        ],
      }),
    )
    expect((await named.browser.get('/records')).text).toMatch(
      /Waiting for your answer.*By records/,
    )

    world.faults.inject(
      'one',
      `repo.getRecord?collection=${ACTIVITY}`,
      answerWith(200, { ...work, value: activity({ contributors: [contributor(named.did)] }) }),
    )
    expect(outcome(await answer(named, work, true))).toBe('409 RecordChanged')
    world.faults.clear()
    await answer(named, work, true)
    expect((await view(work)).text).toMatch(/Gardener.* Confirmed 100%/)
    await write(
      alice,
      { ...role, role: 'Guarantor' },
      rkeyOf((await valueOf(work)).contributors[0].contributionDetails),
    )
    expect((await view(work, alice)).text).toMatch(/Guarantor.*changed since.*Earlier version/)
  })

  it('put a badge on a profile only when it is accepted, its own, and from an allowed issuer', async () => {
    const holder = await world.signedIn()
    const define = (title, more) =>
      write(carol, { $type: BADGE, badgeType: 'certification', title, ...more })
    async function award(issuer, badge, response, to = holder) {
      const badgeAward = await write(issuer, { $type: BADGE_AWARD, badge, subject: account(to) })
      if (response) await write(holder, { $type: BADGE_RESPONSE, badgeAward, response })
      return badgeAward
    }
    const closed = { allowedIssuers: [{ did: carol.did }] }
    await award(bob, await define('Badge: open'), 'accepted')
    await award(carol, await define('Badge: allowed', closed), 'accepted')
    await award(carol, await define('Badge: unanswered'))
    await award(carol, await define('Badge: rejected'), 'rejected')
    await award(carol, await define('Badge: for another'), 'accepted', alice)
    await award(holder, await define('Badge: self-awarded', closed), 'accepted')
    await remove(carol, await award(carol, await define('Badge: withdrawn'), 'accepted'))
    const swapped = await award(carol, await define('Badge: before the swap'), 'accepted')
    await write(
      carol,
      { $type: BADGE_AWARD, badge: await define('Badge: swapped in'), subject: account(holder) },
      rkeyOf(swapped),
    )
    await answer(holder, await award(carol, await define('Badge: regretted'), 'accepted'), false)

    expect(
      (await view(`/profile/${holder.handle}`, holder, bob, carol)).text
        .match(/Badge: \S+/g)
        .sort(),
    ).toEqual(['Badge: allowed', 'Badge: open'])
    const refused = await save(bob, {
      $type: BADGE_AWARD,
      badge: await define('Closed', closed),
      subject: account(holder),
    })
    expect(flaws(refused).badge).toMatch(/not among them/)
  })
})

describe('older shapes', () => {
  it('are shown, and upgrade to valid records with nothing lost', async () => {
    const work = await write(alice, activity({ title: 'The work' }))
    const badge = await write(alice, { $type: BADGE, badgeType: 'endorsement', title: 'The badge' })
    const award = await write(bob, {
      $type: BADGE_AWARD,
      badge,
      subject: account(alice),
      note: 'The award',
    })
    const cases = [
      [
        {
          $type: EVALUATION,
          summary: 'Good',
          evaluators: [],
          score: { min: 0, max: 10, value: 7 },
        },
        { score: { min: '0', max: '10', value: '7' } },
        'Value 7',
      ],
      [{ $type: BADGE_AWARD, badge: badge.uri, subject: account(bob) }, { badge }, 'The badge'],
      [
        { $type: BADGE_RESPONSE, badgeAward: award.uri, response: 'accepted' },
        { badgeAward: award },
        'The award',
      ],
      [
        { $type: RECEIPT, to: bob.did, for: work.uri, amount: '5', currency: 'EUR' },
        { to: account(bob), for: work },
        'The work',
      ],
      [
        { $type: RECEIPT, to: 'A charity', amount: '5', currency: 'EUR' },
        { to: { $type: `${RECEIPT}#text`, value: 'A charity' } },
        'A charity',
      ],
      [
        { $type: COLLECTION, title: 'Bare', items: [work] },
        { items: [{ itemIdentifier: work }] },
        'The work',
      ],
      [
        { $type: 'org.hypercerts.claim.collection', title: 'Renamed', items: [work] },
        { $type: COLLECTION, items: [{ itemIdentifier: work }] },
        'The work',
      ],
      [
        {
          $type: 'org.hypercerts.acknowledgement',
          subject: work,
          context: badge,
          acknowledged: true,
        },
        { $type: ACKNOWLEDGEMENT, context: { $type: 'com.atproto.repo.strongRef', ...badge } },
        'The work',
      ],
    ]
    for (const [older, changes, shown] of cases) {
      const seen = await write(alice, { ...older, extra: 'kept' })
      expect((await view(seen)).text).toMatch(new RegExp(`older shape.*${shown}`))
      expect(outcome(await bob.browser.post('/api/records/upgrade', seen))).toBe('403 NotOwnRepo')
      const { body } = await alice.browser.post('/api/records/upgrade', seen)
      expect(await valueOf(body)).toEqual({ ...older, ...changes, extra: 'kept', createdAt })
      if (changes.$type) expect(await valueOf(seen)).toBeUndefined()
      expect((await view(seen)).text).not.toMatch(/older shape|does not fit/)
    }
  })
})

describe('countersigning', () => {
  it('covers only the content that was reviewed, in the repo that holds it', async () => {
    const first = await write(alice, activity())
    const { body: proof } = await carol.browser.post('/api/records/countersign', first)
    const attach = (owner, seen) =>
      owner.browser.post('/api/records/attach', { ...seen, proof: proof.uri })
    expect(outcome(await attach(bob, await write(bob, activity())))).toBe('400 NotProven')

    const { body: signed } = await attach(alice, first)
    expect((await view(first)).html).toContain('data-verdict="valid"')
    expect(outcome(await alice.browser.post('/api/records/detach', { ...first, index: 0 }))).toBe(
      '409 RecordChanged',
    )
    const { body: bare } = await alice.browser.post('/api/records/detach', { ...signed, index: 0 })
    expect(bare).toEqual(first)

    await attach(alice, first)
    await remove(carol, proof)
    await expect
      .poll(async () => (await view(first, carol)).html)
      .toContain('data-verdict="invalid"')
    await write(alice, activity({ title: 'Changed' }), rkeyOf(first))
    expect(outcome(await carol.browser.post('/api/records/countersign', first))).toBe(
      '409 RecordChanged',
    )
  })
})

it.each([
  [ACTIVITY, 'the index', 0],
  ['org.example.note', 'its host', 3],
])('lists %s one page at a time, from %s', async ($type, _source, requests) => {
  const own = await world.signedIn()
  await writeMany(
    own,
    Array.from({ length: 60 }, (_, at) => activity({ $type, title: `Entry ${at}`, createdAt })),
  )
  await index.read(own)
  const titles = []
  const seen = world.faults.watch()
  for (let path = `/records?collection=${$type}`; path;) {
    const { text } = await own.browser.get(path)
    titles.push(...text.matchAll(/<bdi>(Entry \d+)/g).map(([, title]) => title))
    path = /href="([^"]+)" rel="next"/.exec(text)?.[1].replaceAll('&amp;', '&')
  }
  expect([titles.length, new Set(titles).size]).toEqual([60, 60])
  expect(seen(`listRecords?collection=${$type}`)).toHaveLength(requests)
})
