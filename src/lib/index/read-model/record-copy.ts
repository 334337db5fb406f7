import { sql, type Selectable } from 'kysely'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import type { IndexTables } from '#lib/platform/db/index-schema.ts'
import { recordAt } from '../backing/terms.ts'
import { isNotTakenDown } from '../query/filter.ts'
import type { IndexDependencies } from '../query/labels.ts'
import { STORED_COLUMNS, toIndexed, type IndexedRecord, type StoredRow } from '../query/record.ts'
import { storable } from '../text.ts'

export interface RecordCopy extends IndexedRecord {
  /** The record itself, or its account. */
  isTakenDown: boolean
  proof: Selectable<IndexTables['index_records']>['proof']
  /** When its verdicts were last checked, or queued for that, by this process's clock. It is long ago if they never were. */
  verifiedAt: number
  bytes: number
}

type Row = StoredRow &
  Pick<RecordCopy, 'isTakenDown' | 'proof' | 'bytes'> & {
    asked: string
    verifiedAgoMs: number | null
  }

/** The record at each URI, under either name of its collection. One that is known to be deleted is `gone`. */
export async function findRecordCopies(
  { db, config }: IndexDependencies,
  uris: readonly string[],
): Promise<(RecordCopy | 'gone' | undefined)[]> {
  const { labelers } = config.index
  const given = [...new Set(uris)].map((uri) => ({
    uri: storable(uri),
    today: storable(currentUri(uri)),
  }))
  const { rows } = await sql<Row>`
    select given.uri as asked, ${STORED_COLUMNS}, r.proof, r.bytes,
      (extract(epoch from now() - r.verified_at) * 1000)::float8 as "verifiedAgoMs",
      not (${isNotTakenDown(labelers, sql`r.did`)} and ${isNotTakenDown(labelers, sql`r.uri`, sql`r.cid`)}) as "isTakenDown"
    from jsonb_to_recordset(${JSON.stringify(given)}::text::jsonb) given (uri text, today text), lateral (
      select * from ${recordAt(sql`given.today`)} order by r.record is null, r.uri <> given.uri limit 1
    ) r`.execute(db)

  const found = new Map(rows.map((row) => [row.asked, toCopy(row)]))
  return uris.map((uri) => found.get(uri))
}

function toCopy(row: Row): RecordCopy | 'gone' {
  const { record, isTakenDown, proof, bytes, verifiedAgoMs } = row
  const verifiedAt = Date.now() - (verifiedAgoMs ?? Infinity)
  return record ? { ...toIndexed(row), isTakenDown, proof, bytes, verifiedAt } : 'gone'
}
