import type { AtprotoDid } from '@atproto/did'
import type { Actor } from '#lib/core/identity/actor.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import { withDeadline } from '#lib/platform/deadline.ts'
import { isExpected, SignetError } from '#lib/platform/errors.ts'
import { isAccountDid } from '../events.ts'
import type { Need } from '../jobs/read-now.ts'
import { addGuests, evictGuests } from '../store/guests.ts'
import { saveIdentity } from '../store/identities.ts'
import { noteViews, RECHECK_MS } from '../store/views.ts'
import { findAccountCopies, type AccountCopy } from './account-copy.ts'
import { batched } from './batched.ts'
import type { ReadModelDependencies } from './dependencies.ts'
import type { Keeping } from './recent-reads.ts'

export interface AccountReads {
  /** An account that a page names. If the index lacks it, its host gets a moment to answer. */
  named(did: AtprotoDid): Promise<AccountCopy>
  /** The DID of an actor, if the index knows it. No host is asked. */
  didIfKnown(actor: Actor): Promise<AtprotoDid | undefined>
  /**
   * The account that a page is about. Throws unless it is active and there is something of it to show.
   * With `isWhole`, a stream's few records of it will not do.
   */
  open(actor: Actor, options?: { isWhole?: boolean }): Promise<AccountCopy>
  /** Reads the repo again now, for a record that is known to be newer than the copy. It never throws for a host. */
  catchUp(did: AtprotoDid, need: Need): Promise<void>
}

/** How long a page waits for an account that the index lacks. The reading goes on without it. */
const WAIT_MS = { named: 3000, subject: 8000 }
/** For a caller that can do without an account, and stops waiting only if the database is slow too. */
export const NAMED_ACCOUNT_MS = WAIT_MS.named + 1500
/** Of the accounts that a page names at once. The rest wait for a later view. */
const NEW_GUESTS = 30

const isLacking = ({ status, isRead }: AccountCopy) =>
  status === 'absent' || (status === 'active' && !isRead)
const isDue = ({ viewedAt }: AccountCopy) => Date.now() - viewedAt >= RECHECK_MS
/** Views of one account share one wait, so a host that hangs costs the first visitors alone. */
const waitLeft = (copy: AccountCopy, ms: number) =>
  isDue(copy) ? ms : copy.viewedAt + ms - Date.now()

/** One that is still to be read, or to be checked, is about to change in ways that no log records. */
function keeping(copy: AccountCopy | undefined): Keeping | undefined {
  const isSettled = copy && !isLacking(copy) && !isDue(copy)
  return isSettled ? { dids: [copy.did], bytes: JSON.stringify(copy).length } : undefined
}

export function createAccountReads(deps: ReadModelDependencies): AccountReads {
  const { db, log, directory, meter, indexer, shown, recent } = deps
  const findAnew = batched((actors: readonly string[]) => findAccountCopies(deps, actors))
  const find = (actor: string) => recent.read(`account ${actor}`, () => findAnew(actor), keeping)
  const noteView = batched((dids: readonly string[]) => noteViews(db, dids).then(() => [...dids]))
  const admitting = (most: number) =>
    batched(async (dids: readonly string[]) => {
      const admitted = [...new Set(dids)].slice(0, most)
      await addGuests(db, admitted)
      await evictGuests(db)
      return dids.map((did) => admitted.includes(did))
    })
  const admit = { named: admitting(NEW_GUESTS), subject: admitting(Infinity) }

  async function load(did: AtprotoDid): Promise<AccountCopy> {
    shown.note([did])
    const copy = isAccountDid(did) ? await find(did) : undefined
    if (!copy) throw new SignetError('DidNotFound', { did })
    return copy
  }

  /** Gives the failure, if the repo could not be read in time. */
  async function read(did: AtprotoDid, need: Need, ms = WAIT_MS[need]): Promise<Error | undefined> {
    const reading = withDatabase(() => meter.chargeToEnd(() => indexer.readNow(did, need)))
    return withDeadline(reading, ms, () => new SignetError('AccountNotRead'))
      .finally(recent.catchUpAgain)
      .then(
        () => undefined,
        (cause: unknown) => {
          if (isExpected(cause)) return cause
          log.warn({ error: cause, did }, 'account not read for a page')
          return new SignetError('AccountNotRead', {}, { cause })
        },
      )
  }

  async function freshen(copy: AccountCopy, need: Need, ms: number) {
    const { did, status } = copy
    if (status === 'absent' && !(await admit[need](did))) return { copy }
    if (status !== 'absent' && status !== 'purged' && isDue(copy)) {
      for (const actor of [did, copy.handle]) recent.forget(`account ${actor}`)
      await noteView(did)
    }
    if (ms <= 0) return { copy }
    const failure = await read(did, need, ms)
    return { copy: await load(did), failure }
  }

  /** One that a stream brought is read in the background. It has its handle, and the records that matter. */
  const namedWait = (copy: AccountCopy) =>
    isLacking(copy) && !copy.isUnreachable && !copy.isStreamed ? waitLeft(copy, WAIT_MS.named) : 0

  /** A name that nobody has gets its true answer from the directory, and leaves no row behind. */
  async function findSubject(actor: Actor): Promise<AccountCopy> {
    const known = await ('did' in actor ? load(actor.did) : find(actor.handle))
    if (known && known.status !== 'absent') return known
    if ('did' in actor) return directory.locate(actor).then(({ did }) => load(did))
    const identity = await directory.resolve(actor)
    await withDatabase(() => saveIdentity(db, identity))
    recent.catchUpAgain()
    return load(identity.did)
  }

  return {
    async named(did) {
      const held = await load(did)
      return (await freshen(held, 'named', namedWait(held))).copy
    },

    didIfKnown: async (actor) => ('did' in actor ? actor.did : (await find(actor.handle))?.did),

    async open(actor, { isWhole = true } = {}) {
      const held = await findSubject(actor)
      shown.note([held.did])
      const isEmpty = (one: AccountCopy) =>
        isLacking(one) &&
        (one.status === 'absent' || one.isGuest || isWhole) &&
        !one.profile &&
        !one.asOf
      const wait = isEmpty(held)
        ? WAIT_MS.subject
        : isWhole && isLacking(held) && !held.isUnreachable
          ? waitLeft(held, WAIT_MS.subject)
          : namedWait(held)
      const { copy, failure } = await freshen(held, 'subject', wait)

      const { did, status, pds } = copy
      if (status === 'purged') throw new SignetError('AccountPurged')
      if (status === 'inactive' || status === 'deleted') {
        throw pds
          ? new SignetError('AccountUnavailable', { host: new URL(pds).host })
          : new SignetError('DidNotFound', { did })
      }
      // A profile that could not be read is never taken for a missing one.
      if (isEmpty(copy)) throw failure ?? new SignetError('AccountNotRead')
      return copy
    },

    catchUp: async (did, need) => void (await read(did, need)),
  }
}
