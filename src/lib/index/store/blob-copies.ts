import { sql } from 'kysely'
import { BLUESKY_PROFILE, CERTIFIED_PROFILE, FOLLOW } from '#lib/network/lexicons/collections.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import { createVacuum, trim, type CappedTable } from '#lib/platform/db/trim.ts'
import { inTurn } from '#lib/platform/db/turns.ts'
import { digest } from '#lib/platform/tokens.ts'
import { isShown } from '../backing/terms.ts'
import type { Sql } from '../query/fields.ts'
import type { IndexDependencies } from '../query/labels.ts'
import { storable } from '../text.ts'

/** A file that one of an account's records names, by its CID or its URL. */
export interface NamedFile {
  did: string
  name: string
}

/** What was made of such a file. `form` says what, such as a picture of one width. */
export interface BlobCopy {
  form: string
  type: string
  content: Uint8Array
}

/**
 * A copy belongs to one record that names its file. It is given only while anyone may see that
 * record, and triggers delete it when that ends.
 */
export interface BlobCopies {
  /** The first of `forms` that is held. */
  find(file: NamedFile, forms: string[]): Promise<(BlobCopy & { ageMs: number }) | undefined>
  /** Whether any copy belongs to this record. */
  isHolder(uri: string): Promise<boolean>
  /** A record that names the file and that anyone may see. */
  findHolder(file: NamedFile): Promise<string | undefined>
  keep(file: NamedFile, holder: string, copy: BlobCopy): Promise<void>
}

const MB = 1024 * 1024

export const COPY_LIMITS = {
  totalBytes: 512 * MB,
  accountBytes: 32 * MB,
  /** The least that a row counts for, which caps the number of rows too. */
  rowBytes: 16 * 1024,
  /** Of an account's records, the profiles first and then the newest, in which a file is looked for. */
  searchedBytes: 16 * MB,
}

const TABLE: CappedTable = { name: 'blob_copies', order: sql`used_at desc` }
const SEARCH_WAIT_MS = 5000

const keyOf = ({ did, name }: NamedFile, form: string) => digest(JSON.stringify([did, name, form]))

export function createBlobCopies(
  { db, config }: IndexDependencies,
  limits = COPY_LIMITS,
): BlobCopies {
  const noteWritten = createVacuum(db, TABLE)

  /** Those of the account's records in `uris`, and its Bluesky profile, that are shown and name the file. */
  const holders = ({ did, name }: NamedFile, uris: Sql) => sql`
    select r.uri from (
      select uri, cid, record from index_records where uri = any(${uris})
      union all
      select 'at://' || did || ${`/${BLUESKY_PROFILE}/self`}, cid, record from index_bluesky_profiles where did = ${did}
    ) r
    where case when strpos(r.record::text, ${storable(name)}) > 0
      then ${isShown(config.index.labelers, sql`${did}`, sql`r.uri`, sql`r.cid`)} end`
  const isHeldBy = (file: NamedFile, holder: Sql) =>
    sql`${holder} in (${holders(file, sql`array[${holder}]`)})`

  async function find(file: NamedFile, forms: string[]) {
    const keys = sql`${forms.map((form) => keyOf(file, form))}::text[]`
    const { rows } = await sql<BlobCopy & { ageMs: number }>`
      with found as (
        select * from blob_copies held where key = any(${keys}) and ${isHeldBy(file, sql`held.holder`)}
        order by array_position(${keys}, key) limit 1
      ), used as (
        update blob_copies set used_at = now() where key in (
          select key from blob_copies
          where key = (select key from found) and used_at < now() - interval '1 hour' for update skip locked
        )
      )
      select form, type, content, (extract(epoch from now() - fetched_at) * 1000)::float8 as "ageMs"
      from found`.execute(db)
    return rows[0]
  }

  async function findHolder(file: NamedFile) {
    const searched = sql`array(
      select uri from (
        select uri, sum(bytes) over (order by collection = ${CERTIFIED_PROFILE} desc, sort_at desc, uri) as bytes
        from index_records where did = ${file.did} and collection <> ${FOLLOW} and record is not null
      ) newest where bytes <= ${limits.searchedBytes}
    )`
    const query = sql<{ uri: string }>`${holders(file, searched)} limit 1`
    const { rows } = await inTurn(db, Date.now() + SEARCH_WAIT_MS, () => query.execute(db))
    return rows[0]?.uri
  }

  async function keep(file: NamedFile, holder: string, { form, type, content }: BlobCopy) {
    const bytes = Math.max(limits.rowBytes, content.length)
    // The record may have gone while its file was being fetched.
    await sql`
      insert into blob_copies (key, did, holder, name, form, type, content, bytes)
      select ${keyOf(file, form)}, ${file.did}, ${holder}, ${storable(file.name)}, ${storable(form)}, ${type},
        ${content}::bytea, ${bytes}::int
      where ${isHeldBy(file, sql`${holder}::text`)}
      on conflict (key) do update set holder = excluded.holder, type = excluded.type,
        content = excluded.content, bytes = excluded.bytes, fetched_at = now(), used_at = now()`.execute(
      db,
    )
    await trim(db, TABLE, sql`did = ${file.did}`, limits.accountBytes)
    await trim(db, TABLE, sql`true`, limits.totalBytes)
    await noteWritten(bytes)
  }

  return {
    find: (...given) => withDatabase(() => find(...given)),
    async isHolder(uri) {
      const query = sql`select from blob_copies where holder = ${storable(uri)} limit 1`
      return (await withDatabase(() => query.execute(db))).rows.length > 0
    },
    findHolder: (file) => withDatabase(() => findHolder(file)),
    keep: (...given) => withDatabase(() => keep(...given)),
  }
}
