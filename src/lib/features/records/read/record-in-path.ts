import { isValidNsid, isValidRecordKey } from '@atproto/syntax'
import { parseActorInUrl } from '#lib/core/identity/actor.ts'
import type { AccountCopy } from '#lib/index/read-model/account-copy.ts'
import type { RecordCopy } from '#lib/index/read-model/record-copy.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import type { Freshness } from '#lib/platform/brief-cache.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { noteGap } from '#lib/platform/gaps.ts'
import type { RecordDependencies } from '../dependencies.ts'
import { requireRecord } from './loader.ts'

/** The segments of a record page's path, as they stand in the URL. */
export type RecordSegments = Record<'actor' | 'collection' | 'rkey', string>

function parsePath({ actor: segment, collection, rkey }: RecordSegments) {
  const actor = parseActorInUrl(segment)
  // These two are the only characters of a key that a browser may escape.
  const key = rkey.replace(/%3A/gi, ':').replace(/%7E/gi, '~')
  if (!actor || !isValidNsid(collection) || !isValidRecordKey(key)) {
    throw new SignetError('NotFound')
  }
  return { actor, collection, rkey: key }
}

/** From its host, for an editor. */
export async function requireRecordInPath(
  deps: RecordDependencies,
  segments: RecordSegments,
  options?: Freshness,
): Promise<FoundRecord> {
  const { actor, collection, rkey } = parsePath(segments)
  const { did } = await deps.directory.locate(actor)
  return requireRecord(deps, `at://${did}/${collection}/${rkey}`, options)
}

export interface ShownRecord {
  found: FoundRecord
  /** Both are absent for a record that came straight from its host. */
  copy?: RecordCopy
  account?: AccountCopy
}

/** From the index, for its public page. Only a record that the index does not take is read from its host. */
export async function showRecordInPath(
  deps: RecordDependencies,
  segments: RecordSegments,
): Promise<ShownRecord> {
  const { actor, collection, rkey } = parsePath(segments)
  const account = await deps.readModel.accounts.open(actor, { isWhole: false })
  const copy = await deps.readModel.records.open(account, { collection, rkey })
  if (copy) return { found: copy, copy, account }
  // The index would not hear of a change to it.
  noteGap()
  return { found: await requireRecord(deps, `at://${account.did}/${collection}/${rkey}`) }
}
