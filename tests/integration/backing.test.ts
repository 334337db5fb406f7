import { setTimeout } from 'node:timers/promises'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { recordCid } from '#lib/core/encoding/dag-cbor.ts'
import { findBacking } from '#lib/index/backing/find-backing.ts'
import { findStatuses, findWords } from '#lib/index/backing/find-statuses.ts'
import * as C from '#lib/network/lexicons/collections.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import {
  answer,
  award,
  badge,
  measurement,
  party,
  project,
  receipt,
  response,
  review,
} from '../support/backing.ts'
import { apply, store } from '../support/index-writes.ts'
import { DATABASES, openIndex } from '../support/index.ts'
import { activity, contributor } from '../support/records.ts'
import { edit, erase, madeUpDid, put, refTo } from '../support/streams.ts'

const LABELER = madeUpDid('labeler')
const LATER = { createdAt: '2026-02-01T00:00:00.000Z' }

describe.each(DATABASES)('backing on %s', (kind) => {
  const stack = new AsyncDisposableStack()
  let index
  let count = 0
  beforeAll(async () => {
    index = await openIndex(stack, kind, { LABELER_DIDS: LABELER })
  })
  afterAll(() => stack.disposeAsync())

  const accounts = () => Array.from({ length: 5 }, () => ({ did: madeUpDid(`backing ${count++}`) }))
  const written = new Map()

  async function take(...events) {
    await store(index, ...events)
    for (const event of events) written.set(refTo(event).uri, event)
    return refTo(events[0])
  }
  const write = ({ did }, record, rkey = undefined) => take(put(did, record, rkey))
  const change = ({ uri }, fields) => take(edit(written.get(uri), fields))
  const remove = ({ uri }) => take(erase(written.get(uri)))
  const takeDown = (uri, neg = false) =>
    apply(index, {
      kind: 'label',
      label: { uri, val: '!takedown', src: LABELER, neg, cts: new Date(Date.now() + count++) },
    })

  const backingOf = async (subject, window = { size: 100 }) =>
    (await findBacking(index.deps, [subject.uri ?? subject.did], window))[0]

  /** The status on its subject's page, which must also be the one on its own page and in GraphQL. */
  async function statusOf(item, subject, field = 'status') {
    const listed = (await backingOf(subject)).items.find(({ uri }) => uri === item.uri)
    const [[own]] = await findStatuses(index.deps, [item.uri])
    const served = await index.ask(
      'query ($uri: String!) { record(uri: $uri) { backingItem { status relation } } }',
      { uri: item.uri },
    )
    expect(own[field]).toBe(listed[field])
    expect(served.backingItem[field].replace('_', '').toLowerCase()).toBe(
      listed[field].toLowerCase(),
    )
    return listed[field]
  }

  async function addMember(group, member) {
    await index.rows`insert into groups (did, pds, credentials) values (${group.did}, '', '') on conflict do nothing`
    await index.rows`
      insert into group_members (group_did, did, role, added_by, added_at)
      values (${group.did}, ${member.did}, 'member', ${group.did}, '2026-01-10')`
  }
  const sayMember = (member, group, joinedAt = '2026-01-11T00:00:00Z') =>
    write(member, { $type: C.MEMBERSHIP, groupDid: group.did, role: 'member', joinedAt })

  describe('a review', () => {
    it('vouches for the version that was read, and for no later one', async () => {
      const [author, reviewer] = accounts()
      const claim = await write(author, activity({ title: '120,000 mangroves' }))
      const item = await write(reviewer, review(claim))
      expect(await statusOf(item, claim)).toBe('confirmed')
      expect(await statusOf(item, claim, 'relation')).toBe('outsider')

      await change(claim, { title: '900,000 mangroves' })
      expect(await statusOf(item, claim)).toBe('earlierVersion')
      expect((await backingOf(claim)).counts).toEqual([
        { kind: 'review', status: 'earlierVersion', count: 1 },
      ])
    })

    it('still vouches once the claim gains a signature', async () => {
      const [author, reviewer] = accounts()
      const event = put(author.did, activity())
      event.commit.cid = recordCid(event.commit.record)
      const claim = await take(event)
      const item = await write(reviewer, review(claim))
      await change(claim, {
        signatures: [{ $type: 'app.certified.signature.defs#inline', key: 'did:key:z' }],
      })
      expect(await statusOf(item, claim)).toBe('confirmed')
    })

    it('is disputed by its subject or by an evaluator whom it names, and by nobody else', async () => {
      const [author, reviewer, named, stranger] = accounts()
      const claim = await write(author, activity())
      const item = await write(reviewer, review(claim, { evaluators: [{ did: named.did }] }))
      await write(stranger, answer(item, false))
      expect(await statusOf(item, claim)).toBe('confirmed')
      for (const who of [author, named]) {
        const no = await write(who, answer(item, false))
        expect(await statusOf(item, claim)).toBe('disputed')
        await remove(no)
        expect(await statusOf(item, claim)).toBe('confirmed')
      }
    })

    it('by its subject is self-reported, until an outside evaluator whom it names agrees', async () => {
      const [author, named] = accounts()
      const claim = await write(author, activity())
      const item = await write(author, review(claim, { evaluators: [{ did: named.did }] }))
      expect(await statusOf(item, claim)).toBe('selfReported')
      expect(await statusOf(item, claim, 'relation')).toBe('subject')
      await write(named, answer(item))
      expect(await statusOf(item, claim)).toBe('confirmed')
    })

    it('is a member’s only when both the group and the member say so', async () => {
      const [group, open, discreet, pretender, returned] = accounts()
      const claim = await write(group, activity())
      for (const member of [open, discreet, returned]) await addMember(group, member)
      await sayMember(open, group)
      await sayMember(pretender, group)
      await sayMember(returned, group, '2026-01-01T00:00:00Z')

      const standing = async (who) => {
        const item = await write(who, review(claim))
        return [await statusOf(item, claim, 'relation'), await statusOf(item, claim)]
      }
      expect(await standing(open)).toEqual(['member', 'selfReported'])
      for (const who of [discreet, pretender, returned]) {
        expect(await standing(who)).toEqual(['outsider', 'confirmed'])
      }
    })

    it('that names no version vouches for none', async () => {
      const [author, reviewer] = accounts()
      const claim = await write(author, activity())
      expect(await statusOf(await write(reviewer, review({ uri: claim.uri })), claim)).toBe(
        'earlierVersion',
      )
    })

    it('of a record that the index has never seen is not called earlier', async () => {
      const [author, reviewer] = accounts()
      const unseen = refTo(put(author.did, activity()))
      expect(await statusOf(await write(reviewer, review(unseen)), unseen)).toBe('waiting')
    })
  })

  describe('a contribution', () => {
    const statuses = async (claim) =>
      (await findStatuses(index.deps, [claim.uri]))[0].map(({ status }) => status)

    it('is confirmed by the contributor alone, for the version that they saw', async () => {
      const [author, yes, no, silent] = accounts()
      const contributors = [author, yes, no, silent, { did: 'A volunteer' }].map(({ did }) =>
        contributor(did),
      )
      const claim = await write(author, activity({ contributors }))
      await write(yes, answer(claim))
      await write(no, answer(claim, false))
      expect(await statuses(claim)).toEqual([
        'selfReported',
        'confirmed',
        'disputed',
        'waiting',
        'selfReported',
      ])

      await change(claim, { title: 'More' })
      expect(await statuses(claim)).toEqual([
        'selfReported',
        'earlierVersion',
        'disputed',
        'waiting',
        'selfReported',
      ])
    })

    it('through a contributor’s record lapses when their role is edited', async () => {
      const [author, named] = accounts()
      const who = await write(author, { $type: C.CONTRIBUTOR, identifier: named.did })
      const role = await write(author, {
        $type: 'org.hypercerts.claim.contribution',
        role: 'Surveyor',
      })
      const claim = await write(
        author,
        activity({ contributors: [{ contributorIdentity: who, contributionDetails: role }] }),
      )
      expect(await statuses(claim)).toEqual(['waiting'])
      await write(
        named,
        answer(who, true, { context: { $type: 'com.atproto.repo.strongRef', ...claim } }),
      )
      expect(await statuses(claim)).toEqual(['confirmed'])
      await change(role, { role: 'Guarantor' })
      expect(await statuses(claim)).toEqual(['earlierVersion'])
      await setTimeout(5)
      await write(named, answer(claim, true, { createdAt: new Date().toISOString() }))
      expect(await statuses(claim)).toEqual(['confirmed'])
    })
  })

  describe('an award', () => {
    it('of an endorsement counts unless it is rejected, once, and never of oneself', async () => {
      const [author, endorser] = accounts()
      const claim = await write(author, activity())
      const definition = await write(endorser, badge('endorsement'))
      await write(endorser, award(definition, claim))
      const item = await write(endorser, award(definition, claim, LATER))
      const own = await write(author, award(await write(author, badge('endorsement')), claim))
      expect(await statusOf(item, claim)).toBe('confirmed')
      expect(await statusOf(item, author)).toBe('confirmed')
      expect(await statusOf(own, claim)).toBe('selfReported')
      expect((await backingOf(claim)).items).toHaveLength(2)

      await write(author, response(item, 'rejected'))
      expect(await statusOf(item, claim)).toBe('disputed')
      expect((await backingOf(author)).items.map(({ uri }) => uri)).toEqual([own.uri])
    })

    it('of any other badge needs a yes, a definition, and an issuer whom that allows', async () => {
      const [holder, issuer, other] = accounts()
      const definition = await write(
        issuer,
        badge('certification', { allowedIssuers: [{ did: issuer.did }] }),
      )
      const item = await write(issuer, award(definition, holder))
      const forged = await write(other, award(definition, holder))
      await write(holder, response(forged, 'accepted'))
      expect(await statusOf(item, definition)).toBe('waiting')
      expect((await backingOf(holder)).items).toEqual([])

      await write(holder, response(item, 'accepted'))
      expect(await statusOf(item, holder)).toBe('confirmed')
      expect((await backingOf(definition)).items).toHaveLength(1)
      await remove(definition)
      expect((await backingOf(holder)).items).toEqual([])
    })
  })

  describe('a payment', () => {
    it('counts only once both sides confirm, and a rejection shows', async () => {
      const [author, funder] = accounts()
      const claim = await write(author, activity())
      const item = await write(funder, receipt(funder, author, claim))
      expect(await statusOf(item, claim)).toBe('waiting')
      expect((await backingOf(claim)).funding).toEqual([])

      const yes = await write(author, answer(item))
      expect(await statusOf(item, claim)).toBe('confirmed')
      expect((await backingOf(claim)).funding).toEqual([{ currency: 'EUR', amount: '5000' }])
      expect((await backingOf(author)).funding).toEqual([{ currency: 'EUR', amount: '5000' }])

      await change(item, { amount: '50000' })
      expect(await statusOf(item, claim)).toBe('earlierVersion')
      await change(yes, { acknowledged: false })
      expect(await statusOf(item, claim)).toBe('disputed')
      expect((await backingOf(claim)).funding).toEqual([])
    })

    it('with two matching receipts is one payment', async () => {
      const [author, funder] = accounts()
      const claim = await write(author, activity())
      const first = await write(funder, receipt(funder, author, claim, '5000.00'))
      const second = await write(
        author,
        receipt(funder, author, claim, '5000', { matchingReceipt: first, currency: 'eur' }),
      )
      const isOne = async () =>
        expect(await backingOf(claim)).toMatchObject({
          counts: [{ kind: 'payment', status: 'confirmed', count: 1 }],
          funding: [{ currency: 'EUR', amount: '5000' }],
        })
      await isOne()
      expect((await findStatuses(index.deps, [second.uri]))[0][0].status).toBe('confirmed')
      expect(await findWords(index.deps, [{ did: author.did, uri: first.uri }])).toEqual(['yes'])

      await change(first, { matchingReceipt: second })
      await isOne()
      await remove(first)
      expect(await statusOf(second, claim)).toBe('waiting')
    })

    it('is not confirmed by a receipt that differs, nor by a stranger’s', async () => {
      const [author, funder, stranger] = accounts()
      const claim = await write(author, activity())
      const item = await write(funder, receipt(funder, author, claim))
      await write(author, receipt(funder, author, claim, '500', { matchingReceipt: item }))
      await write(stranger, receipt(funder, author, claim, '5000', { matchingReceipt: item }))
      expect((await backingOf(claim)).counts).toEqual([
        { kind: 'payment', status: 'waiting', count: 2 },
      ])
    })

    it('that a third party recorded needs both sides, also along a chain of receipts', async () => {
      const [author, funder, platform] = accounts()
      const claim = await write(author, activity())
      const item = await write(platform, receipt(funder, author, claim))
      const second = await write(
        funder,
        receipt(funder, author, claim, '5000', { matchingReceipt: item }),
      )
      expect(await statusOf(item, claim)).toBe('waiting')
      await write(author, receipt(funder, author, claim, '5000', { matchingReceipt: second }))
      expect((await backingOf(claim)).counts).toEqual([
        { kind: 'payment', status: 'confirmed', count: 1 },
      ])
    })

    it('follows each side’s latest word', async () => {
      const [author, funder] = accounts()
      const claim = await write(author, activity())
      const item = await write(funder, receipt(funder, author, claim))
      await write(author, answer(item, false))
      await write(
        author,
        receipt(funder, author, claim, '5000', { matchingReceipt: item, ...LATER }),
      )
      expect(await statusOf(item, claim)).toBe('confirmed')
    })

    it('from nobody, or from oneself, is self-reported', async () => {
      const [author, stranger] = accounts()
      const claim = await write(author, activity())
      for (const from of [undefined, author]) {
        expect(await statusOf(await write(author, receipt(from, author, claim)), claim)).toBe(
          'selfReported',
        )
      }
      expect(await statusOf(await write(stranger, receipt(undefined, author, claim)), claim)).toBe(
        'waiting',
      )
      expect((await backingOf(claim)).funding).toEqual([])
    })

    it('between two others counts only once the owner of what it is for agrees', async () => {
      const [author, one, another] = accounts()
      const claim = await write(author, activity())
      const item = await write(one, receipt(one, another, claim))
      await write(another, answer(item))
      expect(await statusOf(item, claim)).toBe('waiting')
      const yes = await write(author, answer(item))
      expect(await statusOf(item, claim)).toBe('confirmed')
      await change(yes, { acknowledged: false })
      expect(await statusOf(item, claim)).toBe('disputed')
    })

    it('takes an answer to a third party’s matching receipt, and strangers cannot crowd a side’s out', async () => {
      const [author, funder, platform] = accounts()
      const claim = await write(author, activity())
      const item = await write(funder, receipt(funder, author, claim))
      const matching = receipt(funder, author, claim, '5000', { matchingReceipt: item })
      const yes = await write(author, answer(await write(platform, matching)))
      expect(await statusOf(item, claim)).toBe('confirmed')

      await remove(yes)
      await take(
        ...Array.from({ length: 60 }, (_one, at) => put(madeUpDid(`crowd ${at}`), matching)),
      )
      await write(author, matching)
      expect(await statusOf(item, claim)).toBe('confirmed')
    })

    it('by an unlisted group is listed under the recipient’s receipt, whoever wrote first', async () => {
      const [author, funder] = accounts()
      await write(funder, { $type: C.ORGANIZATION, visibility: 'unlisted' }, 'self')
      for (const [first, second] of [
        [funder, author],
        [author, funder],
      ]) {
        const claim = await write(author, activity())
        const matchingReceipt = await write(first, receipt(funder, author, claim))
        await write(second, receipt(funder, author, claim, '5000', { matchingReceipt }))
        expect((await backingOf(claim)).items).toMatchObject([
          { did: author.did, status: 'confirmed' },
        ])
      }
    })

    it('adds up exactly in each currency, and leaves out an amount that it cannot read', async () => {
      const [author, funder] = accounts()
      const claim = await write(author, activity())
      const paid = [
        ['0.1', 'ETH'],
        ['0.200000000000000001', 'ETH'],
        ['100', 'USD'],
        ['1 250,50', 'USD'],
        ['-5', 'USD'],
        ['1e9', 'USD'],
      ]
      for (const [amount, currency] of paid) {
        await write(
          author,
          answer(await write(funder, receipt(funder, author, claim, amount, { currency }))),
        )
      }
      expect((await backingOf(claim)).funding).toEqual([
        { currency: 'ETH', amount: '0.300000000000000001' },
        { currency: 'USD', amount: '100' },
      ])
    })
  })

  it('loses an item, or an answer, with its account or by a takedown, and gets it back', async () => {
    const [author, funder] = accounts()
    const claim = await write(author, activity())
    const item = await write(author, receipt(funder, author, claim))
    const yes = await write(funder, answer(item))
    const reviewed = await write(funder, review(claim))
    const kinds = async () =>
      (await backingOf(claim)).counts.map(({ kind, status }) => `${kind} ${status}`)
    const whole = ['payment confirmed', 'review confirmed']

    await apply(index, { kind: 'account', did: funder.did, status: 'inactive' })
    expect(await kinds()).toEqual(['payment waiting'])
    await apply(index, { kind: 'account', did: funder.did, status: 'active' })
    expect(await kinds()).toEqual(whole)
    for (const [uri, left] of [
      [funder.did, ['payment waiting']],
      [yes.uri, ['payment waiting', 'review confirmed']],
      [reviewed.uri, ['payment confirmed']],
    ]) {
      await takeDown(uri)
      expect(await kinds()).toEqual(left)
      await takeDown(uri, true)
      expect(await kinds()).toEqual(whole)
    }
    await write(funder, { $type: C.ORGANIZATION, visibility: 'unlisted' }, 'self')
    expect(await kinds()).toEqual(['payment confirmed'])
    await apply(index, { kind: 'account', did: funder.did, status: 'deleted' })
    expect(await index.rows`select from index_edges where author = ${funder.did}`).toEqual([])
  })

  describe('a project', () => {
    it('that is hidden gives neither its topics nor its items away', async () => {
      const [author, other] = accounts()
      const whole = await write(
        author,
        project([await write(other, activity())], { workScope: { scope: 'Secret' } }),
      )
      const ask = () =>
        index.ask('query ($uri: String!) { backing(subject: $uri) { topics gathered } }', whole)
      expect(await ask()).toMatchObject({ topics: ['Secret'], gathered: { length: 1 } })
      await takeDown(whole.uri)
      expect(await ask()).toEqual({ topics: [], gathered: [] })
    })

    it('looks at a bounded number of items, also if none of them exists, and says so', async () => {
      const [author] = accounts()
      const missing = Array.from({ length: 600 }, () => refTo(put(author.did, activity())))
      const inner = [await write(author, project(missing)), await write(author, project(missing))]
      expect(await backingOf(inner[0])).toMatchObject({ isPartial: false })
      expect(await backingOf(await write(author, project(inner)))).toMatchObject({
        isPartial: true,
      })
    })

    it('gathers its claims’ backing, places and topics, each once, through projects that hold each other', async () => {
      const [author, funder] = accounts()
      const [shore, delta] = [
        await write(author, { $type: C.LOCATION }),
        await write(author, { $type: C.LOCATION }),
      ]
      const scope = (words) => ({ $type: `${C.ACTIVITY}#workScopeString`, scope: words })
      const first = await write(
        author,
        activity({ locations: [shore], workScope: scope('Mangroves, carbon') }),
      )
      const second = await write(
        author,
        activity({ locations: [shore, delta], workScope: scope('mangroves') }),
      )
      const inner = await write(author, project([first, second]))
      const outer = await write(author, project([first, inner], { type: 'Project' }))
      await change(inner, { items: project([first, second, outer]).items })
      await write(author, {
        $type: C.ATTACHMENT,
        title: 'Report',
        subjects: [first, second, outer],
      })
      await write(funder, review(second))
      for (const purpose of [first, outer]) {
        await write(author, answer(await write(funder, receipt(funder, author, purpose))))
      }

      const fields =
        'counts { kind status count } funding { currency amount } places topics gathered'
      const served = await index.ask(
        `query ($uri: String!) { backing(subject: $uri) { ${fields} } }`,
        outer,
      )
      expect(served).toEqual({
        counts: [
          { kind: 'EVIDENCE', status: 'SELF_REPORTED', count: 1 },
          { kind: 'PAYMENT', status: 'CONFIRMED', count: 2 },
          { kind: 'REVIEW', status: 'CONFIRMED', count: 1 },
        ],
        funding: [{ currency: 'EUR', amount: '10000' }],
        places: [shore.uri, delta.uri],
        topics: ['Mangroves', 'carbon'],
        gathered: [first.uri, second.uri, inner.uri],
      })
    })

    it('gathers nothing from a claim that is deleted, taken down or rejects its place, and a list gathers none', async () => {
      const [author, other, reviewer] = accounts()
      const claims = []
      for (let at = 0; at < 4; at++) claims.push(await write(other, activity()))
      for (const claim of claims) await write(reviewer, review(claim))
      const whole = await write(author, project(claims))
      await remove(claims[0])
      await takeDown(claims[1].uri)
      await write(
        other,
        answer(claims[2], false, { context: { $type: 'com.atproto.repo.strongRef', ...whole } }),
      )
      expect((await backingOf(whole)).items.map(({ subject }) => subject)).toEqual([claims[3].uri])
      expect(
        (await backingOf(await write(author, project(claims, { type: 'list:certs' })))).items,
      ).toEqual([])
    })
  })

  it('counts all 503 measurements, and pages through each of them once', async () => {
    const [author] = accounts()
    const claim = await write(author, activity())
    await take(
      ...Array.from({ length: 503 }, (_one, at) =>
        put(author.did, measurement([claim], String(at))),
      ),
    )
    const query = `query ($uri: String!, $after: String) { record(uri: $uri) { backing {
      counts { count } isPartial items(kind: MEASUREMENT, first: 100, after: $after) { nodes { uri } endCursor hasNextPage }
    } } }`
    const seen = []
    for (let after, hasNextPage = true; hasNextPage;) {
      const { backing } = await index.ask(query, { uri: claim.uri, after })
      expect(backing).toMatchObject({ counts: [{ count: 503 }], isPartial: false })
      seen.push(...backing.items.nodes.map(({ uri }) => uri))
      ;({ endCursor: after, hasNextPage } = backing.items)
    }
    expect([seen.length, new Set(seen).size]).toEqual([503, 503])
    const { errors } = await index.send(query, { uri: claim.uri, after: 'nonsense' })
    expect(errors[0].extensions.code).toBe('InvalidCursor')
  })

  it('says when a flood of one kind is past what it counts, and keeps the other kinds whole', async () => {
    const [author, stranger, reviewer] = accounts()
    const claim = await write(author, activity())
    await write(reviewer, review(claim))
    const flood = Array.from(
      { length: LIMITS.backing[kind === 'PGlite' ? 'embeddedItems' : 'items'] + 5 },
      () => put(stranger.did, measurement([claim])),
    )
    await take(...flood)
    const { isPartial, counts } = await backingOf(claim)
    expect(isPartial).toBe(true)
    expect(counts).toContainEqual({ kind: 'review', status: 'confirmed', count: 1 })
  })

  it('takes records whose fields are of any shape', async () => {
    const [author] = accounts()
    const claim = await write(author, activity())
    const odd = [
      null,
      7,
      'at://',
      [[]],
      { uri: 'at://\ud800' },
      { uri: claim.uri, cid: 5 },
      { did: 'did:x' },
      party(author),
    ]
    const fields = [
      'subject',
      'subjects',
      'badge',
      'for',
      'to',
      'from',
      'amount',
      'currency',
      'matchingReceipt',
      'items',
      'contributors',
      'context',
      'evaluators',
    ]
    const types = [
      C.EVALUATION,
      C.MEASUREMENT,
      C.BADGE_AWARD,
      C.RECEIPT,
      C.COLLECTION,
      C.ACTIVITY,
      C.ACKNOWLEDGEMENT,
    ]
    const events = types.flatMap(($type) =>
      odd.map((value) =>
        put(author.did, { $type, ...Object.fromEntries(fields.map((name) => [name, value])) }),
      ),
    )
    await take(...events)
    await findStatuses(
      index.deps,
      events.map((event) => refTo(event).uri),
    )
    expect((await backingOf(claim)).funding).toEqual([])
    expect(await index.rows`select from index_records where did = ${author.did}`).toHaveLength(
      events.length + 1,
    )
  })
})
