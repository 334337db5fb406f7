import type { Database } from '#lib/platform/db/schema.ts'
import type { Log } from '#lib/platform/log.ts'
import type { RecordEvent } from '../events.ts'
import { noteCarried } from '../store/accounts.ts'
import { applyChanges, writingIndex, type Change } from '../store/apply.ts'
import { toBlueskyProfileRow } from '../store/bluesky-profiles.ts'
import { bytesOfEdges } from '../store/edges.ts'
import { writeAllButRefused } from '../store/refused-values.ts'
import { toIndexRow, type RowDependencies } from '../to-row.ts'
import type { StreamLease, Tally } from './lease.ts'
import type { Delivery } from './source.ts'

export type BatchDependencies = RowDependencies & { db: Database; log: Log }

const MAX_BYTES = 8_000_000
/** The first two only come along with other events, and most profiles are of accounts that the index lacks. */
const UNCOUNTED: Change['kind'][] = ['commit', 'sync', 'blueskyProfile']

/** Deliveries that wait to be written in one transaction. */
export class Batch {
  readonly #deps: BatchDependencies
  readonly #changes: Change[] = []
  readonly #acknowledgements: (() => void)[] = []
  readonly #tally: Tally = { events: 0, invalid: 0, errors: 0 }
  #deliveries = 0
  #bytes = 0

  constructor(deps: BatchDependencies) {
    this.#deps = deps
  }

  get isEmpty(): boolean {
    return this.#deliveries === 0
  }

  /** Otherwise it would only move the cursor. */
  get hasNews(): boolean {
    return this.#changes.length + this.#acknowledgements.length + this.#tally.errors > 0
  }

  get isFull(): boolean {
    const count = Math.max(this.#changes.length, this.#acknowledgements.length)
    return count >= this.#deps.config.index.batchSize || this.#bytes >= MAX_BYTES
  }

  add({ events, cursor, isRenumbered, at, error, bytes = 0, acknowledge }: Delivery): void {
    const tally = this.#tally
    this.#deliveries++
    if (events.length > 0) this.#bytes += bytes
    if (cursor !== undefined) tally.cursor = cursor
    if (isRenumbered || cursor === null) tally.isRenumbered = true
    if (at !== undefined) tally.at = at
    if (error) this.#fail(error)
    if (acknowledge) this.#acknowledgements.push(acknowledge)
    for (const event of events) {
      const { row, flaw } = event.kind === 'record' ? this.#prepare(event) : { row: event }
      if (row) this.#changes.push(row)
      if (row?.kind === 'row') this.#bytes += bytesOfEdges(row)
      if (row && !UNCOUNTED.includes(row.kind)) tally.events++
      if (!flaw) continue
      tally.invalid++
      this.#deps.log.warn(
        { uri: row && 'uri' in row ? row.uri : undefined, flaw },
        'invalid record',
      )
    }
  }

  async write(lease: StreamLease): Promise<void> {
    await writeAllButRefused(this.#changes, {
      write: (changes, isLast) =>
        writingIndex(this.#deps.db, async (tx) => {
          await applyChanges(tx, changes)
          await noteCarried(tx, lease.name, changes.flatMap(repoCarriedIn))
          if (isLast) await lease.record(tx, this.#tally)
        }),
      onRefused: ({ message }) => this.#fail(`The database refused an event: ${message}`),
    })
    for (const acknowledge of this.#acknowledgements) acknowledge()
  }

  #prepare(event: RecordEvent): { row?: Change; flaw?: string } {
    const { did, collection, content } = event
    const isUndecoded = content && (content.value === undefined || content.value === null)
    if (!isUndecoded) {
      const profile = toBlueskyProfileRow(event)
      return profile ? { row: profile } : toIndexRow(this.#deps, event)
    }
    // The record is there, so the version that is held stays until its host has been asked.
    return this.#deps.catalog.wants(collection) ? { row: { kind: 'gap', did } } : {}
  }

  #fail(reason: string): void {
    this.#tally.errors++
    this.#tally.lastError = reason
    this.#deps.log.warn({ reason }, 'event refused')
  }
}

/** Any host can pass on an event about an account. Only a change to its repo shows that the stream follows it. */
function repoCarriedIn(change: Change): string | [] {
  const isOfRepo =
    change.kind === 'row' || change.kind === 'commit' || change.kind === 'blueskyProfile'
  return isOfRepo ? change.did : []
}
