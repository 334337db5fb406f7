import { sql, type Selectable } from 'kysely'
import { ownerOf } from '#lib/core/encoding/values.ts'
import type { Config } from '#lib/platform/config/config.ts'
import type { IndexTables } from '#lib/platform/db/index-schema.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import { storable } from '../text.ts'
import { isInForce, TAKEDOWN, type RecordFilter } from './filter.ts'

export type HeldLabel = Selectable<IndexTables['index_labels']> & { isInForce: boolean }

export interface IndexDependencies {
  db: Database
  config: Pick<Config, 'index'>
}

/** Each labeler's latest word on these subjects, also where that is a negation or has expired. */
export async function findLabels(
  { db, config }: IndexDependencies,
  subjects: readonly string[],
): Promise<HeldLabel[]> {
  const { rows } = await sql<HeldLabel>`
    select *, ${isInForce(config.index.labelers)} as "isInForce" from index_labels label
    where uri = any(${subjects.map(storable)}::text[]) order by val, src`.execute(db)
  return rows
}

export const appliesTo = (label: HeldLabel, cid: string | undefined) =>
  label.isInForce && (label.cid === null || cid === undefined || label.cid === cid)

/** What Signet's own pages may list. An unlisted group's records are listed on its own pages alone. */
export function shownOnPages(
  { config }: Pick<IndexDependencies, 'config'>,
  pageOwner?: string,
): RecordFilter {
  return {
    labelers: config.index.labelers,
    excludeLabels: [TAKEDOWN],
    excludeUnlisted: { except: pageOwner },
  }
}

export interface Subject {
  /** A DID or an AT-URI. */
  uri: string
  cid?: string
}

/** Whether each account or record is taken down. While the database is slow or down, each answer is `undefined`. */
export async function findTakedowns(
  deps: IndexDependencies,
  subjects: readonly Subject[],
): Promise<(boolean | undefined)[]> {
  const uris = subjects.flatMap(({ uri }) => [uri, ownerOf(uri) ?? []].flat())
  const isNeeded = deps.config.index.labelers.length > 0 && uris.length > 0
  const labels = isNeeded && (await unlessSlowOrDown(withDatabase(() => findLabels(deps, uris))))
  if (labels === undefined) return subjects.map(() => undefined)
  const takedowns = labels ? labels.filter(({ val }) => val === TAKEDOWN) : []
  return subjects.map(({ uri, cid }) =>
    takedowns.some((label) =>
      label.uri === uri ? appliesTo(label, cid) : label.uri === ownerOf(uri) && label.isInForce,
    ),
  )
}
