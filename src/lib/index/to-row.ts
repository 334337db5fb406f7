import type { AtprotoDid } from '@atproto/did'
import { isValidNsid, isValidRecordKey } from '@atproto/syntax'
import { isJsonObject } from '#lib/core/encoding/json.ts'
import { listIn, objectIn, ownerOf, textIn } from '#lib/core/encoding/values.ts'
import { isLinkCollection } from '#lib/core/wallet/collections.ts'
import { RENAMED_COLLECTIONS } from '#lib/network/lexicons/collections.ts'
import type { Def } from '#lib/network/lexicons/lexicons.ts'
import { modernize } from '#lib/network/lexicons/older-shapes.ts'
import { targetsOf } from '#lib/network/lexicons/targets.ts'
import type { RecordValue } from '#lib/network/lexicons/validator.ts'
import { timeOfRev } from '#lib/network/repo/revision.ts'
import type { Config } from '#lib/platform/config/config.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { isDeeperThan } from '#lib/platform/parse.ts'
import type { Catalog } from './catalog.ts'
import type { RecordEvent } from './events.ts'
import { recordWords, type RecordWords } from './search/record-words.ts'
import { sortableTime, storableJson } from './text.ts'

/** One row of `index_records`. With no `record`, it stands for a deletion. */
export interface IndexRow extends Partial<RecordWords> {
  kind: 'row'
  uri: string
  did: AtprotoDid
  collection: string
  rev: string
  cid?: string
  record?: RecordValue
  original?: string
  bytes?: number
  is_valid?: boolean
  sort_at?: string
  links?: string[]
  signed_by?: string[]
  signature_verdict?: 'unsigned' | 'unchecked'
  wallet_verdict?: 'unchecked'
  proof?: 'inRepo'
}

export interface Prepared {
  row?: IndexRow
  /** What is wrong with the record, whether or not it is kept. */
  flaw?: string
}

export interface RowDependencies {
  catalog: Catalog
  config: Pick<Config, 'index'>
}

/**
 * Raise this with any change to what is worked out from a record: its row, its words, its edges or
 * its notifications. Every stored record is then worked out again, in the background.
 */
export const DERIVATION_VERSION = 1

const MAX_LINKS = 2000

/** All that can be worked out from one record without the database. */
export function toIndexRow({ catalog, config }: RowDependencies, event: RecordEvent): Prepared {
  const { did, collection: stated, rkey, rev, content } = event
  if (!catalog.wants(stated)) return {}
  const committedAt = timeOfRev(rev)
  if (!isValidNsid(stated) || !isValidRecordKey(rkey) || committedAt === undefined) {
    return { flaw: 'Its path or its revision is unsound' }
  }
  const collection = RENAMED_COLLECTIONS.get(stated) ?? stated
  const uri = `at://${did}/${stated}/${rkey}`
  // A version that is refused still replaces the one before it.
  const deletion: IndexRow = { kind: 'row', uri, did, collection, rev }
  if (!content) return { row: deletion }

  const { cid, value } = content
  if (!isJsonObject(value) || isDeeperThan(value, LIMITS.jsonDepth) || !/^\w{8,200}$/.test(cid)) {
    return { row: deletion, flaw: 'It is not a record, or is nested too deep' }
  }
  const json = JSON.stringify(value)
  const bytes = Buffer.byteLength(json)
  if (bytes > LIMITS.jsonBytes) return { row: deletion, flaw: 'It is over 1 MB' }

  const { record: modern } = modernize(stated, value)
  const fields = catalog.collections.get(collection)
  const { validation } = config.index
  const issues =
    validation !== 'off' && fields ? catalog.validator.check(collection, modern) : undefined
  const flaw = issues?.[0] && `Its field "${issues[0].path.slice(0, 100)}" breaks its lexicon`
  if (validation === 'enforce' && issues?.length !== 0) {
    return { row: deletion, flaw: flaw ?? 'It has no lexicon here' }
  }

  const isStorable = !/\\u(0000|d[89a-f])/.test(json)
  const record = withSortableTimes(isStorable ? modern : objectIn(storableJson(modern)), fields)
  // A date in the future must not hold a record at the top of every list.
  const latest = new Date(Math.min(committedAt, Date.now())).toISOString()
  const createdAt = sortableTime(record.createdAt) ?? latest
  const isLink = isLinkCollection(collection)
  const address = isLink ? /^0x[\da-f]{40}$/i.exec(textIn(record.address) ?? '') : null
  const signatures = listIn(record.signatures ?? record.sigs)
  const row: IndexRow = {
    ...deletion,
    cid,
    record,
    original: record === value ? undefined : json,
    bytes,
    is_valid: issues && issues.length === 0,
    sort_at: createdAt < latest ? createdAt : latest,
    ...recordWords(collection, record),
    links: [...(address ? [address[0].toLowerCase()] : []), ...targetsOf(record)].slice(
      0,
      MAX_LINKS,
    ),
    signed_by: signatures.length > 0 ? signersIn(signatures) : undefined,
    signature_verdict: signatures.length > 0 ? 'unchecked' : 'unsigned',
    wallet_verdict: isLink ? 'unchecked' : undefined,
    proof: event.isProven ? 'inRepo' : undefined,
  }
  return { row, flaw }
}

/** The same object if it needs no change. A date that is none is left out, and so counts as absent. */
function withSortableTimes(record: RecordValue, fields: Record<string, Def> = {}): RecordValue {
  const names = Object.entries(fields).flatMap(([name, def]) =>
    def.type === 'string' && def.format === 'datetime' ? name : [],
  )
  // It is in a database index whether or not a lexicon has it, and long text would not fit there.
  if (typeof record.createdAt === 'string') names.push('createdAt')
  let changed = record
  for (const name of new Set(names)) {
    const time = sortableTime(record[name])
    if (time !== record[name]) changed = { ...changed, [name]: time }
  }
  return changed
}

function signersIn(signatures: unknown[]): string[] {
  const named = signatures.slice(0, 100).map((entry) => {
    const { key, issuer, uri } = objectIn(entry)
    return [textIn(key)?.replace(/#.*/s, ''), issuer, uri, ownerOf(textIn(uri) ?? '')]
  })
  return [...targetsOf({ named })]
}
