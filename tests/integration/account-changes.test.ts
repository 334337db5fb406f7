import { setTimeout as sleep } from 'node:timers/promises'
import { sql } from 'kysely'
import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest'
import { createChangeWatch, WATCH_LIMITS } from '#lib/index/read-model/change-watch.ts'
import { forgetOldChanges } from '#lib/index/store/account-changes.ts'
import { createBlobCopies, COPY_LIMITS } from '#lib/index/store/blob-copies.ts'
import * as C from '#lib/network/lexicons/collections.ts'
import { purge } from '#lib/ops/admin/rebuild.ts'
import { review } from '../support/backing.ts'
import { follow } from '../support/groups.ts'
import { openIndex } from '../support/index.ts'
import { feedIndex } from '../support/made-up-index.ts'
import { startPgBouncer } from '../support/pgbouncer.ts'
import { createDatabase } from '../support/postgres.ts'
import { LABELER } from '../support/privacy.ts'
import { activity } from '../support/records.ts'
import { edit, erase, madeUpDid, put, refTo, uriOf } from '../support/streams.ts'

describe.each(['PGlite', 'Postgres behind PgBouncer'])('on %s', (kind) => {
  const stack = new AsyncDisposableStack()
  const { take, setStatus, label } = feedIndex(() => index)
  const exact = { ...WATCH_LIMITS, exactPerSecond: Infinity, readingMs: 30_000 }
  let index, watch
  let count = 0

  beforeAll(async () => {
    const pooler = kind !== 'PGlite' && (await startPgBouncer(stack, inject('postgres')))
    const DATABASE_URL = pooler ? pooler.pooled(await createDatabase(inject('postgres'))) : ''
    index = await openIndex(stack, 'PGlite', { LABELER_DIDS: LABELER, DATABASE_URL })
    watch = createChangeWatch(index.deps, exact)
  })
  afterAll(() => stack.disposeAsync())

  /** A claim, its review, a follower of the reviewer, and an account that has nothing to do with them. */
  async function cast() {
    const names = ['author', 'reviewer', 'fan', 'other']
    const dids = Object.fromEntries(names.map((name) => [name, madeUpDid(`${name} ${count++}`)]))
    const claim = await take(put(dids.author, activity()))
    const reviewed = await take(put(dids.reviewer, review(refTo(claim))))
    await take(put(dids.fan, follow(dids.reviewer)))
    const otherClaim = await take(put(dids.other, activity()))
    async function changedBy(change) {
      await watch.catchUp()
      const mark = watch.mark()
      await change()
      expect(await watch.catchUp()).toBe(true)
      return names.filter((name) => watch.hasChanged(mark, [dids[name]])).join(' ')
    }
    return { ...dids, claim, reviewed, otherClaim, changedBy }
  }
  const setOn = (table, did, assignments) =>
    sql`update ${sql.table(table)} set ${sql.raw(assignments)} where did = ${did}`.execute(index.db)

  describe('the log of changes', () => {
    const unlisted = { $type: C.ORGANIZATION, visibility: 'unlisted' }
    const AROUND = 'author reviewer fan'

    it.each([
      ['a new review', 'author fan', ({ fan, claim }) => take(put(fan, review(refTo(claim))))],
      ['an edit', 'author', ({ claim }) => take(edit(claim, { title: 'Other' }))],
      [
        'a review that moves to another claim',
        'author reviewer other',
        ({ reviewed, otherClaim }) => take(edit(reviewed, { subject: refTo(otherClaim) })),
      ],
      ['a deletion', 'author reviewer', ({ reviewed }) => take(erase(reviewed))],
      [
        'a verdict',
        'author',
        ({ author }) => setOn('index_records', author, `signature_verdict = 'invalid'`),
      ],
      ['a proof', 'author', ({ author }) => setOn('index_records', author, `proof = 'inRepo'`)],
      [
        'a handle',
        'reviewer',
        ({ reviewer }) => setOn('index_accounts', reviewer, `handle = 'new.test'`),
      ],
      [
        'a host that is down',
        'author',
        ({ author }) => setOn('index_accounts', author, 'failed_at = now()'),
      ],
      ['a deactivation', AROUND, ({ reviewer }) => setStatus(reviewer, 'inactive')],
      ['a purge', AROUND, ({ reviewer }) => purge(index.db, reviewer)],
      ['a takedown', AROUND, ({ reviewed }) => label(uriOf(reviewed))],
      ['an unlisting', AROUND, ({ reviewer }) => take(put(reviewer, unlisted, 'self'))],
      ['another label', '', ({ reviewer }) => label(reviewer, { val: 'spam' })],
      [
        'a Bluesky profile',
        'fan',
        ({ fan }) => index.rows`insert into index_bluesky_profiles values (${fan}, 'a', 'b', '{}')`,
      ],
    ])('has %s as a change to: %s', async (_what, expected, change) => {
      const people = await cast()
      expect(await people.changedBy(() => change(people))).toBe(expected)
    })

    it('has the return of what was hidden', async () => {
      const { reviewer, changedBy } = await cast()
      await setStatus(reviewer, 'inactive')
      expect(await changedBy(() => setStatus(reviewer, 'active'))).toBe(AROUND)
      await label(reviewer)
      expect(await changedBy(() => label(reviewer, { neg: true }))).toBe(AROUND)
      const details = await take(put(reviewer, unlisted, 'self'))
      expect(await changedBy(() => take(edit(details, { visibility: 'public' })))).toBe(AROUND)
    })

    it('has a takedown’s expiry, once', async () => {
      const { reviewer, changedBy } = await cast()
      const exp = new Date(Date.now() + 2500)
      await label(reviewer, { exp })
      expect(await changedBy(() => sleep(exp - Date.now() + 20))).toBe(AROUND)
      expect(await changedBy(() => undefined)).toBe('')
    })

    it('has a group’s members', async () => {
      const { author, fan, changedBy } = await cast()
      const make = () =>
        index.rows`insert into groups (did, pds, credentials) values (${author}, '', '')`
      const add = () =>
        index.rows`insert into group_members (group_did, did, role, added_by) values (${author}, ${fan}, 'member', ${fan})`
      expect(await changedBy(make)).toBe('author')
      expect(await changedBy(add)).toBe('author fan')
      expect(await changedBy(() => index.rows`delete from group_members`)).toBe('author fan')
    })

    it('has no bookkeeping', async () => {
      const { author, claim } = await cast()
      await setOn('index_accounts', author, 'read_at = now(), failed_at = now()')
      await watch.catchUp()
      const mark = watch.mark()
      await setOn(
        'index_accounts',
        author,
        `viewed_at = now(), read_at = now(), failed_at = now(), resolve_at = null, head_rev = 'a', synced_rev = '2'`,
      )
      await setOn(
        'index_records',
        author,
        `verify_at = now(), verified_at = now(), proof = 'wanted'`,
      )
      await take(edit(claim, {}))
      await watch.catchUp()
      expect(watch.hasChanged(mark, 'anyone')).toBe(false)
    })

    it('takes one row for a batch, and counts an account with very many records as everyone', async () => {
      const { reviewer, changedBy } = await cast()
      await index.rows`delete from account_changes`
      await take(...Array.from({ length: 2001 }, () => put(reviewer, follow(reviewer))))
      expect(await index.rows`select dids from account_changes`).toEqual([{ dids: [reviewer] }])
      expect(await changedBy(() => label(reviewer))).toBe(`${AROUND} other`)
    })

    it('forgets what is old', async () => {
      await index.rows`update account_changes set at = now() - interval '4 minutes'`
      await index.rows`select note_change(array['did:web:new.test'])`
      await forgetOldChanges(index.db)
      expect(await index.rows`select dids from account_changes`).toEqual([
        { dids: ['did:web:new.test'] },
      ])
    })

    it('is not read again for each caller of a busy second', async () => {
      const { author } = await cast()
      const busy = createChangeWatch(index.deps, { ...exact, exactPerSecond: 0, recentMs: 60_000 })
      await busy.catchUp()
      const mark = busy.mark()
      await label(author)
      expect([await busy.catchUp(), busy.hasChanged(mark, [author])]).toEqual([true, false])
    })

    it('vouches for nothing once it could not be read', async () => {
      const { other } = await cast()
      await watch.catchUp()
      const mark = watch.mark()
      await index.rows`alter table account_changes rename to away`
      const isRead = await watch.catchUp()
      await index.rows`alter table away rename to account_changes`
      expect([isRead, await watch.catchUp(), watch.hasChanged(mark, [other])]).toEqual([
        false,
        true,
        true,
      ])
    })

    if (kind !== 'PGlite') {
      it('misses no transaction that commits after a later one', async () => {
        const { author, fan } = await cast()
        let mark
        await index.db.transaction().execute(async (tx) => {
          await sql`update index_accounts set failed_at = now() where did = ${author}`.execute(tx)
          await setOn('index_accounts', fan, 'failed_at = now()')
          await watch.catchUp()
          mark = watch.mark()
        })
        await watch.catchUp()
        expect([author, fan].map((did) => watch.hasChanged(mark, [did]))).toEqual([true, false])
      })
    }
  })

  describe('a copy of a blob', () => {
    const copy = { form: 'small', type: 'image/jpeg', content: Buffer.from([0, 255, 7]) }
    const rowsOf = async (did) =>
      (await index.rows`select from blob_copies where did = ${did}`).length

    async function kept(copies = index.deps.blobCopies, did = madeUpDid(`holder ${count++}`)) {
      const file = { did, name: `bafkrei${count++}x` }
      const holder = await take(put(did, activity({ description: file.name })))
      expect(await copies.findHolder(file)).toBe(uriOf(holder))
      await copies.keep(file, uriOf(holder), copy)
      return { did, file, holder }
    }

    it('outlasts an edit that keeps its file, and is for one account alone', async () => {
      const { file, holder } = await kept()
      await take(edit(holder, { title: 'Other' }))
      const { find } = index.deps.blobCopies
      expect([...(await find(file, ['large', 'small'])).content]).toEqual([0, 255, 7])
      expect(await find({ ...file, did: madeUpDid('thief') }, ['small'])).toBeUndefined()
    })

    it.each([
      ['an edit that drops its file', ({ holder }) => take(edit(holder, { description: 'None' }))],
      ['a deletion', ({ holder }) => take(erase(holder))],
      ['a deactivation', ({ did }) => setStatus(did, 'inactive')],
      ['a purge', ({ did }) => purge(index.db, did)],
      ['a takedown of its record', ({ holder }) => label(uriOf(holder))],
      ['a takedown of its account', ({ did }) => label(did)],
    ])(
      'is deleted with %s, and a fetch that ends later does not bring it back',
      async (_what, change) => {
        const held = await kept()
        expect(await rowsOf(held.did)).toBe(1)
        await change(held)
        await index.deps.blobCopies.keep(held.file, uriOf(held.holder), copy)
        expect(await rowsOf(held.did)).toBe(0)
      },
    )

    it('makes room within its account’s share, and then among all', async () => {
      await index.rows`delete from blob_copies`
      const limits = { ...COPY_LIMITS, rowBytes: 1000, accountBytes: 3000, totalBytes: 6000 }
      const copies = createBlobCopies(index.deps, limits)
      const [first, flooder] = [await kept(copies), madeUpDid('flooder')]
      for (let round = 0; round < 9; round++) await kept(copies, flooder)
      expect([await rowsOf(first.did), await rowsOf(flooder)]).toEqual([1, 3])
      for (let round = 0; round < 6; round++) await kept(copies)
      expect([await rowsOf(first.did), (await index.rows`select from blob_copies`).length]).toEqual(
        [0, 6],
      )
    })
  })
})
