import { sql } from 'kysely'
import { withDatabase } from '#lib/platform/db/outage.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { createVacuum } from '#lib/platform/db/trim.ts'
import { hasCode, type FieldIssue } from '#lib/platform/errors.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'
import { digest } from '#lib/platform/tokens.ts'
import { CACHE_LIMITS, evict, isLive, LOOKUPS, sourceOf } from './eviction.ts'
import type { ProblemCode } from './problem.ts'

export interface ReferenceCacheDependencies {
  db: Database
  /** Only read: 0.1.0 kept its copies there. */
  kv: Pick<KeyValueStore, 'get'>
}

export interface ReferenceUrls {
  schema: string
  record: string
}

export interface StoredCopy {
  json: string
  fetchedAt: string
}

/** How the latest attempt went, and the last record that fitted its schema. */
export interface Lookup {
  at: number
  code?: ProblemCode
  issues?: FieldIssue[]
  copy?: StoredCopy
}

/** Neither method fails in an outage, as the source can still be asked. */
export interface ReferenceCache {
  read(urls: ReferenceUrls): Promise<Lookup | undefined>
  /** A lookup without a copy leaves the stored copy in place. */
  write(urls: ReferenceUrls, lookup: Lookup): Promise<void>
}

type Outcome = Omit<Lookup, 'copy'>

const keyOf = ({ schema, record }: ReferenceUrls) => digest(`${schema} ${record}`)

export function createReferenceCache(
  { db, kv }: ReferenceCacheDependencies,
  limits = CACHE_LIMITS,
): ReferenceCache {
  const noteWritten = createVacuum(db, LOOKUPS)

  async function readRow(key: string): Promise<Lookup | undefined> {
    const row = await db
      .selectFrom('off_protocol_lookups')
      .select(['outcome', 'copy', 'fetched_at'])
      .where('key', '=', key)
      .where(isLive)
      .executeTakeFirst()
    if (!row) return undefined
    const { outcome, copy: json, fetched_at: fetchedAt } = row
    const copy = json && fetchedAt ? { json, fetchedAt: fetchedAt.toISOString() } : undefined
    return { ...(JSON.parse(outcome) as Outcome), copy }
  }

  async function readFirstRelease(key: string): Promise<Lookup | undefined> {
    const stored = await kv.get(`off-protocol:${key}`)
    if (stored === undefined) return undefined
    const { copy, ...outcome } = JSON.parse(stored) as Outcome & {
      copy?: { value: unknown; fetchedAt: string }
    }
    return {
      ...outcome,
      copy: copy && { json: JSON.stringify(copy.value), fetchedAt: copy.fetchedAt },
    }
  }

  async function writeRow(urls: ReferenceUrls, { copy, ...rest }: Lookup): Promise<void> {
    const source = sourceOf(urls.record)
    const outcome = JSON.stringify(rest)
    const bytes = Math.max(limits.rowBytes, Buffer.byteLength(outcome + (copy?.json ?? '')))
    // A copy that has not changed is not written again, which would leave a dead one each minute.
    await sql`
      insert into off_protocol_lookups as held (key, source, outcome, copy, fetched_at, bytes)
      values (${keyOf(urls)}, ${source}, ${outcome}, ${copy?.json ?? null}, ${copy?.fetchedAt ?? null}, ${bytes})
      on conflict (key) do update set
        outcome = excluded.outcome,
        copy = case when excluded.copy is null or excluded.copy = held.copy then held.copy else excluded.copy end,
        fetched_at = coalesce(excluded.fetched_at, held.fetched_at),
        bytes = case when excluded.copy is null
          then greatest(excluded.bytes, octet_length(excluded.outcome) + octet_length(held.copy))
          else excluded.bytes end,
        used_at = excluded.used_at`.execute(db)
    await evict(db, source, limits)
    await noteWritten(bytes)
  }

  return {
    async read(urls) {
      const key = keyOf(urls)
      const lookup = await withDatabase(() => readRow(key)).catch(ignoreOutage)
      if (lookup?.copy) return lookup
      const earlier = await readFirstRelease(key).catch(ignoreOutage)
      return lookup ? { ...lookup, copy: earlier?.copy } : earlier
    },
    write: (urls, lookup) => withDatabase(() => writeRow(urls, lookup)).catch(ignoreOutage),
  }
}

function ignoreOutage(error: unknown): undefined {
  if (!hasCode(error, 'StoreUnavailable')) throw error
}
