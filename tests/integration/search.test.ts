import fc from 'fast-check'
import { sql } from 'kysely'
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest'
import * as names from '#lib/network/lexicons/collections.ts'
import { defineInTime } from '#lib/platform/db/embedded.ts'
import { apply, store as storeIn } from '../support/index-writes.ts'
import { DATABASES, openIndex } from '../support/index.ts'
import { seeded } from '../support/properties.ts'
import { activity } from '../support/records.ts'
import { edit, erase, madeUpDid, put, refTo, uriOf } from '../support/streams.ts'

const { BLUESKY_PROFILE, CERTIFIED_PROFILE, COLLECTION, LOCATION } = names
const [LABELER, ONE, TWO, THREE] = ['labeler', 1, 2, 3].map(madeUpDid)

const claim = (title, fields = {}, did = ONE) =>
  put(did, activity({ title, shortDescription: 'Work', ...fields }))
const profile = (did, displayName, fields = {}) =>
  put(did, { $type: CERTIFIED_PROFILE, displayName, ...fields }, 'self')
const bluesky = (did, displayName, fields = {}) =>
  put(did, { $type: BLUESKY_PROFILE, displayName, ...fields }, 'self')
const place = (name, did = TWO) => put(did, { $type: LOCATION, name })
const project = (title, claims, type = 'project') =>
  put(THREE, {
    $type: COLLECTION,
    type,
    title,
    items: claims.map((one) => ({ itemIdentifier: refTo(one) })),
  })

describe.each(DATABASES)('on %s', (kind) => {
  const stack = new AsyncDisposableStack()
  let index
  const lateWhen = (condition) => sql.raw(defineInTime(condition)).execute(index.db)

  beforeAll(async () => {
    index = await openIndex(stack, kind, { LABELER_DIDS: LABELER })
    if (kind === 'PGlite') await lateWhen('false')
  })
  beforeEach(
    () => index.rows`truncate index_records, index_accounts, index_labels, index_edges cascade`,
  )
  afterAll(() => stack.disposeAsync())

  const store = (...events) => storeIn(index, ...events)
  const explore = (query, visitor = undefined) => index.services.index.explore(query, visitor)
  const takeDown = (uri, neg = false) =>
    apply(index, {
      kind: 'label',
      label: { uri, val: '!takedown', src: LABELER, neg, cts: new Date(Date.now() + Number(neg)) },
    })

  /** The titles that Explore finds, best first. GraphQL must find and count the same. */
  async function find(q, type = 'activities') {
    const titles = (await explore({ type, q })).records.map(({ record }) => record.title)
    const list =
      type === 'activities'
        ? 'orgHypercertsClaimActivity('
        : 'orgHypercertsCollection(where: { type: { eq: "project" } }, '
    const { edges, totalCount } = await index.ask(
      `query ($q: String) { ${list} search: $q) { totalCount edges { node { title } } } }`,
      { q },
    )
    expect(edges.map(({ node }) => node.title)).toEqual(titles)
    expect(Math.min(totalCount, 20)).toBe(titles.length)
    return titles
  }

  const people = async (q, visitor = undefined) =>
    (await explore({ type: 'people', q }, visitor)).accounts.map(({ did }) => did)
  const suggested = async (text) =>
    (await index.services.index.findAccounts({ text, isNameOnly: true, size: 6 })).map(
      ({ did }) => did,
    )

  it('finds each title by itself, by each of its words, and by what people type for them', async () => {
    const cases = [
      ['Kenya - Phase 2', 'kenya – phase', 'Kenya -- Phase'],
      ['Reef—survey (2024/25)', 'survey', '25', 'reef-survey'],
      ['红树林恢复项目在肯尼亚', '红树林', '肯尼亚', '树', '亚', '"恢复项目"', '红树林 肯尼亚'],
      ['マングローブの植林2024年', 'マングローブ', 'ﾏﾝｸﾞﾛｰﾌﾞ', '植林', '2024', '林2024'],
      ['โครงการฟื้นฟูป่าชายเลน', 'ป่าชายเลน', 'ฟื้นฟู'],
      ['맹그로브를 심다', '맹그로브'],
      ['मैंग्रोव वन पुनर्स्थापन', 'पुनर्स्था'],
      ['مَشْرُوع إحياء الغابة ٢٠٣٠', 'مشروع', 'احياء', '2030'],
      ['שָׁלוֹם עולם', 'שלום'],
      ['ΔΆΣΟΣ Ёлка', 'δασος', 'δασ', 'елка'],
      ['Who We Are'],
      ['Interview with Will'],
      ['To be or not to be'],
      ['Au cœur du village', 'coeur', 'CŒUR'],
      ['Tromsø fjord', 'tromso'],
      ['Straße Łódź Đà Diyarbakır İzmir Þing', 'strasse lodz da diyarbakir izmir thing'],
      ['L’eau d’Haïti', "l'eau", 'haiti', 'eau'],
      [
        'Hawaiʻi ﬁsh CO₂ Ｗｉｄｅ Brand™ co\u00adoperative',
        'hawaii fish co2 wide brand cooperative',
      ],
      ['See example.org/a_b <b>bold</b>', 'example.org', 'example', 'bold'],
      ['🌱 🇰🇪 C++'],
      ["?'\\!"],
    ]
    await store(...cases.map(([title]) => claim(title)))
    for (const [title, ...typed] of cases) {
      expect((await find(title))[0]).toBe(title)
      const words = title.split(' ').filter((word) => word !== '-')
      for (const q of new Set([...words, `"${title}"`, ...typed])) {
        const { records } = await explore({ type: 'activities', q })
        expect(
          records.map(({ record }) => record.title),
          q,
        ).toContain(title)
      }
    }
    for (const q of ['红林', '林红', 'グローマン', '-', '""']) expect(await find(q), q).toEqual([])
  })

  it('keeps the meaning of quotes, of or and of a dash, and lets stop words be missing', async () => {
    await store(
      ...['Planted trees', 'Trees planted', 'Reef', 'Reef with Will', '红树林 reef'].map((one) =>
        claim(one),
      ),
    )
    const sorted = async (q) => (await find(q)).sort().join()
    expect(await sorted('"planting tree"')).toBe('Planted trees')
    expect(await sorted('"planting tree')).toBe('Planted trees')
    expect(await sorted('tree -"planted trees"')).toBe('Trees planted')
    expect(await sorted('reef -will -红树')).toBe('Reef')
    expect(await sorted('-reef -"trees planted"')).toBe('Planted trees')
    expect(await sorted('work -planting -reefs')).toBe('')
    expect(await sorted('"planted trees" OR reef 树林')).toBe('Planted trees,红树林 reef')
    expect(await sorted('Will or "trees planted"')).toBe('Reef with Will,Trees planted')
    expect(await sorted('the planting of trees')).toBe('Planted trees,Trees planted')
    expect((await find('will reef'))[0]).toBe('Reef with Will')
  })

  it('takes the last word as a prefix, unless it is quoted or excluded, and ranks a whole word first', async () => {
    await store(claim('Coastal restoration'), claim('Rest'))
    for (const q of ['coastal r', 'coastal restorat', 'coastal-resto', 'coast -resto']) {
      expect(await find(q), q).toEqual(['Coastal restoration'])
    }
    for (const q of ['coa restoration', '"resto"']) expect(await find(q), q).toEqual([])
    expect(await find('rest')).toEqual(['Rest', 'Coastal restoration'])
  })

  it('stems French with or without its accents, and leaves English text alone', async () => {
    const title = 'Forêts côtières restaurées par des chevaux'
    await store(claim(title), claim('The flow of a stream'))
    for (const q of ['forêt côtier', 'restaurer', 'restauration', 'cotiere restauree', 'cheval']) {
      expect(await find(q), q).toEqual([title])
    }
    expect(await find('flower')).toEqual([])
  })

  it('finds a record by its topics, places and author, in any mix, and a project by its claims’', async () => {
    const tags = names.TAG_COLLECTIONS.map(($type, at) =>
      put(TWO, {
        $type,
        name: ['Blue carbon', 'Wetland'][at],
        aliases: ['Marsh'],
        description: 'Unsaid',
      }),
    )
    const site = place('Gazi Bay')
    const planting = claim('Planting', {
      locations: [refTo(site)],
      workScope: {
        $type: 'org.hypercerts.workscope.cel',
        expression: 'x',
        usedTags: [refTo(tags[0])],
      },
    })
    const survey = claim('Survey', { workScope: 'Seagrass, birds' }, TWO)
    const coast = edit(project('Coast', [planting, survey]), { tags: [refTo(tags[1])] })
    await store(...tags, site, planting, survey, profile(ONE, 'Margarethe Lindqvist'), coast)
    await store(project('Liked', [planting], 'favorites'))
    await index.rows`update index_accounts set handle = 'green-shore.host.test' where did = ${ONE}`

    const found = [
      'gazi',
      '"gazi bay"',
      'blue carb',
      'marsh',
      'Margarethe Lind',
      'shore',
      '@green-shore.host.test',
      'green-shore gazi',
    ]
    for (const q of found) {
      expect(await find(q), q).toEqual(['Planting'])
      expect(await find(q, 'projects'), q).toEqual(['Coast'])
    }
    expect(await find('lindqvist planting gazi carbon')).toEqual(['Planting'])
    expect(await find('work -gazi')).toEqual(['Survey'])
    expect(await find('gazi or birds')).toEqual(['Survey', 'Planting'])
    expect(await find('wetland seagrass coast', 'projects')).toEqual(['Coast'])
    for (const q of ['unsaid', 'host', 'gazi survey', '"bay gazi"']) {
      expect(await find(q), q).toEqual([])
    }
    expect(await find('planting', 'projects')).toEqual([])
    const all = await explore({ type: 'all', q: 'gazi' })
    expect(all.records.map(({ uri }) => uri).sort()).toEqual(
      [site, planting, coast].map(uriOf).sort(),
    )
  })

  it.each([
    ['a place', () => place('Former'), 'name'],
    ['a tag', () => put(TWO, { $type: names.TAG_COLLECTIONS[0], name: 'Former' }), 'name'],
    ['a Certified profile', () => profile(ONE, 'Former'), 'displayName'],
    ['a Bluesky profile', () => bluesky(ONE, 'Former'), 'displayName'],
  ])('follows the renaming, takedown and deletion of %s', async (_what, make, field) => {
    const named = make()
    const planting = claim('Planting', field === 'name' ? { locations: [refTo(named)] } : {})
    await store(named, planting, project('Coast', [planting]))
    const both = async (q) => [...(await find(q)), ...(await find(q, 'projects'))].join()
    expect(await both('former')).toBe('Planting,Coast')
    await store(edit(named, { [field]: 'Later' }))
    expect([await both('former'), await both('later')]).toEqual(['', 'Planting,Coast'])
    for (const subject of [uriOf(named), named.did]) {
      await takeDown(subject)
      expect(await both('later')).toBe('')
      await takeDown(subject, true)
      expect(await both('later')).toBe('Planting,Coast')
    }
    await apply(index, { kind: 'account', did: named.did, status: 'inactive' })
    expect(await both('later')).toBe('')
    await apply(index, { kind: 'account', did: named.did, status: 'active' })
    await takeDown(uriOf(planting))
    expect(await find('later', 'projects')).toEqual([])
    await takeDown(uriOf(planting), true)
    await store(erase(named))
    expect(await both('later')).toBe('')
  })

  it('finds people by an unfinished name from either profile, and suggests them by name alone', async () => {
    await store(
      profile(ONE, 'Margarethe Lindqvist', { description: 'Botanist' }),
      bluesky(ONE, 'Unshown'),
    )
    await store(claim('Planting', {}, TWO), bluesky(TWO, 'Søren 王小明'))
    for (const search of [people, suggested]) {
      expect(await search('Margarethe Lind')).toEqual([ONE])
      expect(await search('soren 小明')).toEqual([TWO])
      expect(await search('unshown')).toEqual([])
    }
    expect([await people('botan'), await suggested('botan')]).toEqual([[ONE], []])
    await index.rows`update index_accounts set is_guest = true`
    expect([await people('soren'), await people('margarethe'), await find('soren')]).toEqual([
      [],
      [],
      [],
    ])
  })

  it('gives signed-out visitors no hint of a name that asks for a sign-in', async () => {
    const labels = { values: [{ val: 'other' }, { val: '!no-unauthenticated' }] }
    const planting = claim('Planting')
    await store(planting, project('Coast', [planting]), bluesky(ONE, 'Private Name', { labels }))
    await index.rows`update index_accounts set handle = 'open.test' where did = ${ONE}`
    expect([
      await people('private'),
      await find('private'),
      await find('private', 'projects'),
    ]).toEqual([[], [], []])
    expect([await people('open'), await find('open -private')]).toEqual([[ONE], ['Planting']])
    const signedIn = { isSignedIn: true }
    expect(await people('private', signedIn)).toEqual([ONE])
    expect((await explore({ type: 'activities', q: 'private' }, signedIn)).records).toHaveLength(1)
  })

  it('loses nothing when a crowd takes the same name, and reads that in slices too', async () => {
    const crowd = Array.from({ length: 320 }, (_one, at) => madeUpDid(`crowd ${at}`))
    const sites = crowd.map((did) => place('Gazi', did))
    const claims = crowd.map((did, at) =>
      claim(`Plot p${at}x`, { locations: [refTo(sites.at(at - 1))] }, did),
    )
    await store(...sites, ...claims, ...crowd.map((did) => profile(did, 'Lindqvist')))
    await store(claim('Plot apart'), project('Coast', [claims[7]]), project('Empty', []))
    async function check() {
      expect(await find('gazi lindqvist p319x')).toEqual(['Plot p319x'])
      expect(await find('plot -gazi')).toEqual(['Plot apart'])
      expect(await find('lindqvist gazi', 'projects')).toEqual(['Coast'])
      expect(await people('lindqvist')).toEqual(crowd.toSorted().slice(0, 20))
      expect(
        await index.ask('{ orgHypercertsClaimActivity(search: "gazi") { totalCount } }'),
      ).toEqual({ totalCount: 320 })
    }
    await check()
    if (kind !== 'PGlite') return
    await lateWhen(`set_config('test.looks',
      (coalesce(nullif(current_setting('test.looks', true), ''), '0')::int + 1)::text, true)::int > 300`)
    await check().finally(() => lateWhen('false'))
  })

  it('stores and searches any text, up to the largest', async () => {
    const hard = fc.constantFrom(
      '"',
      '-',
      ' or ',
      "'",
      '\\',
      ':*',
      '\0',
      '\ud800',
      '\u0301',
      '红',
      'ﷺ',
      '🌱',
      ' ',
    )
    const anyText = fc
      .array(fc.oneof(hard, fc.string({ unit: 'binary' })), { maxLength: 8 })
      .map((all) => all.join(''))
    const check = async (text) => {
      await store(claim(text, { workScope: text }), profile(ONE, text))
      expect(await explore({ type: 'all', q: text })).toHaveProperty('records')
      expect(await explore({ type: 'people', q: text })).toHaveProperty('accounts')
    }
    await fc.assert(fc.asyncProperty(anyText, check), seeded(40))

    let seed = 1
    const random = (below) => (seed = (seed * 48271) % 2147483647) % below
    const texts = [
      () => String.fromCodePoint(0x20000 + random(40_000)),
      () => String.fromCodePoint(0x4e00 + random(20_000)),
      () => (random(8) ? String.fromCodePoint(97 + random(26)) : 'ing '),
      () => 'ﷺ',
      () => 'ड',
    ]
    for (const next of texts) {
      const long = () => Array.from({ length: 30_000 }, next).join('')
      const fields = { shortDescription: long(), description: long(), workScope: long() }
      await store(claim(`Largest ${long()}`, fields))
    }
    const query = '{ records(search: "largest") { totalCount } }'
    expect(await index.ask(query)).toEqual({ totalCount: texts.length })
    expect(
      await find(Array.from({ length: 160 }, (_one, at) => at.toString(36)).join(' ')),
    ).toEqual([])
  })
})
