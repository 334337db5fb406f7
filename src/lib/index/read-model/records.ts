import type { AtprotoDid } from '@atproto/did'
import { parseRecordUri } from '#lib/core/encoding/record-uri.ts'
import { parseActor } from '#lib/core/identity/actor.ts'
import { timeOfRev } from '#lib/network/repo/revision.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { isAccountDid } from '../events.ts'
import { queueVerdicts, RECHECK_MS } from '../store/views.ts'
import type { AccountCopy } from './account-copy.ts'
import type { AccountReads } from './accounts.ts'
import { batched } from './batched.ts'
import type { ReadModelDependencies } from './dependencies.ts'
import { findRecordCopies, type RecordCopy } from './record-copy.ts'

export interface RecordReads {
  /** A record that a page refers to. One of a type that the index does not take is `skipped`. */
  named(uri: string): Promise<RecordCopy | 'gone' | 'unavailable' | 'skipped'>
  /** The record that a page is about, or `undefined` if only its host can show it. Throws if it is known to be gone. */
  open(
    account: AccountCopy,
    path: { collection: string; rkey: string },
  ): Promise<RecordCopy | undefined>
  /**
   * Has the verdicts of a page's record kept up to date, and its place in the repo proven, and gives it
   * with the latest. It waits a moment for signatures that were never checked, and if asked, for that proof.
   */
  withVerdicts(copy: RecordCopy, options: { waitsForProof: boolean }): Promise<RecordCopy>
}

const CHECK_MS = 3000

export function createRecordReads(
  deps: ReadModelDependencies,
  accounts: AccountReads,
): RecordReads {
  const { db, reader, meter, indexer, recent } = deps
  const findAnew = batched((uris: readonly string[]) => findRecordCopies(deps, uris))
  const find = (uri: string) =>
    recent.read(
      `record ${uri}`,
      () => findAnew(uri),
      (copy) =>
        // It is held in two shapes, and takes more as objects than as JSON.
        typeof copy === 'object' ? { dids: [copy.did], bytes: 4 * copy.bytes } : undefined,
    )
  const uriOf = (did: AtprotoDid, { collection, rkey }: { collection: string; rkey: string }) =>
    `at://${did}/${collection}/${rkey}`

  return {
    async named(given) {
      const address = parseRecordUri(given)
      const actor = address && parseActor(address.authority)
      if (!address || !actor) return 'gone'
      const did = indexer.catalog.wants(address.collection) && (await accounts.didIfKnown(actor))
      if (!isAccountDid(did)) return 'skipped'

      const uri = uriOf(did, address)
      const [account, held] = await Promise.all([accounts.named(did), find(uri)])
      if (account.status === 'deleted' || account.status === 'purged') return 'gone'
      if (account.status !== 'active') return 'unavailable'
      if (held) return held

      // Most keys say when the record was made, and one that is newer than the copy is not missing.
      const madeAt = timeOfRev(address.rkey) ?? 0
      const isNewer = !!account.asOf && madeAt > account.asOf.getTime() && madeAt <= Date.now()
      if (isNewer && !account.isUnreachable) await accounts.catchUp(did, 'named')
      const isKnownWhole = account.isRead && !account.isPartial && !isNewer
      return (await find(uri)) ?? (isKnownWhole ? 'gone' : 'unavailable')
    },

    async open({ did, isPartial }, path) {
      if (!indexer.catalog.wants(path.collection)) return undefined
      const uri = uriOf(did, path)
      let held = await find(uri)
      // Another app may have written it a moment ago.
      if (!held && !isPartial && (await reader.getRecord({ did, ...path }))) {
        await accounts.catchUp(did, 'subject')
        held = await find(uri)
      }
      if (held === 'gone') throw new SignetError('NotFound')
      return held
    },

    async withVerdicts(copy, { waitsForProof }) {
      const { uri, checks, proof, signatureVerdict, walletVerdict } = copy
      const verifiedAgoMs = Date.now() - copy.verifiedAt
      const isDue = verifiedAgoMs >= RECHECK_MS
      // Views that come together all wait for a first check.
      const isNew =
        (isDue || verifiedAgoMs < CHECK_MS) &&
        checks.length === 0 &&
        [signatureVerdict, walletVerdict].includes('unchecked')
      const canChange = proof !== 'inRepo' || checks.some(({ code }) => code !== 'plainKey')
      if (!isNew && proof !== null && !(isDue && canChange)) return copy

      // The visitor sets these lookups off, though a job makes them.
      checks.forEach(() => meter.countRequest())
      await withDatabase(() => queueVerdicts(db, uri))
      recent.forget(`record ${uri}`)
      if (!isNew && !(waitsForProof && proof === null)) return copy

      await unlessSlowOrDown(
        withDatabase(() => indexer.checkNow(uri)),
        CHECK_MS,
      )
      const latest = await findAnew(uri)
      return typeof latest === 'object' ? latest : copy
    },
  }
}
