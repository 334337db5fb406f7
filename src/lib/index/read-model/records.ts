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
   * Has the verdicts of a record that is being shown kept up to date, and gives it with the latest.
   * With `proof`, its place in the repo is proven too: `now` waits a moment for that.
   */
  withVerdicts(copy: RecordCopy, options?: { proof?: 'now' | 'later' }): Promise<RecordCopy>
}

export function createRecordReads(
  deps: ReadModelDependencies,
  accounts: AccountReads,
): RecordReads {
  const { db, reader, indexer } = deps
  const find = batched((uris: readonly string[]) => findRecordCopies(deps, uris))
  const queue = (wantsProof: boolean) =>
    batched(async (uris: readonly string[]) =>
      queueVerdicts(db, [...uris], wantsProof).then(() => [...uris]),
    )
  const [queueChecks, queueProof] = [queue(false), queue(true)]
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

    async withVerdicts(copy, { proof } = {}) {
      const { uri, checks, signatureVerdict, walletVerdict, verifiedAgoMs } = copy
      const isNew = checks.length === 0 && [signatureVerdict, walletVerdict].includes('unchecked')
      const lacksProof = !!proof && copy.proof === null
      const canChange =
        checks.some(({ code }) => code !== 'plainKey') || (!!proof && copy.proof !== 'inRepo')
      const isDue = verifiedAgoMs === null || verifiedAgoMs >= RECHECK_MS
      if (lacksProof || ((isNew || canChange) && isDue))
        await (proof ? queueProof : queueChecks)(uri)
      if (!(isNew && isDue) && !(lacksProof && proof === 'now')) return copy

      await unlessSlowOrDown(withDatabase(() => indexer.checkNow(uri)))
      const latest = await find(uri)
      return typeof latest === 'object' ? latest : copy
    },
  }
}
