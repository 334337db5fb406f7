import { sql } from 'kysely'
import type { Database } from '#lib/platform/db/schema.ts'
import { randomToken } from '#lib/platform/tokens.ts'
import { storable } from '../text.ts'
import type { StreamPosition } from './source.ts'

/** What a batch adds to its stream's row. */
export interface Tally {
  cursor?: number | null
  isRenumbered?: boolean
  /** The source's time for the last event. */
  at?: number
  events: number
  invalid: number
  errors: number
  lastError?: string
}

export type StreamLease = ReturnType<typeof createLease>

export const RENEW_MS = 2000
const HELD_UNTIL = sql<Date>`clock_timestamp() + interval '8 seconds'`

/**
 * The right to follow one stream. It is a row rather than a lock on a connection, so that it works
 * through a pooler, and each batch checks it in the transaction that saves the cursor.
 */
export function createLease(db: Database, name: string, isOnlyProcess: boolean) {
  const holder = randomToken()
  const held = (within: Database) =>
    within.updateTable('index_streams').where('name', '=', name).where('holder', '=', holder)

  function assertHeld({ numUpdatedRows }: { numUpdatedRows: bigint }): void {
    if (numUpdatedRows === 0n) throw new Error('Another process has taken the stream')
  }

  return {
    name,

    /** The place to resume from, or `undefined` while another process holds the stream. */
    async take(): Promise<StreamPosition | undefined> {
      const { rows } = await sql<{ cursor: string | number | null; current_at: Date | null }>`
        insert into index_streams as stream (name, holder, held_until)
        values (${name}, ${holder}, ${HELD_UNTIL})
        on conflict (name) do update
          set holder = excluded.holder, held_until = excluded.held_until, is_connected = false
          where ${isOnlyProcess}::boolean or stream.holder = excluded.holder or stream.held_until < now()
        returning cursor, current_at`.execute(db)
      if (!rows[0]) return undefined
      const { cursor, current_at: time } = rows[0]
      return { cursor: cursor === null ? undefined : Number(cursor), currentAt: time?.getTime() }
    },

    async renew({ isConnected, isCaughtUp }: { isConnected: boolean; isCaughtUp: boolean }) {
      const currency = isCaughtUp ? { current_at: sql<Date>`now()` } : {}
      const changes = { held_until: HELD_UNTIL, is_connected: isConnected, ...currency }
      assertHeld(await held(db).set(changes).executeTakeFirstOrThrow())
    },

    async record(tx: Database, tally: Tally) {
      const { cursor = null, isRenumbered, at, events, invalid, errors, lastError } = tally
      const time = at !== undefined && at > 0 ? new Date(Math.min(at, Date.now())) : null
      const updated = await held(tx)
        .set({
          // A source that is resumed early repeats itself, and that must not move the place back.
          cursor: isRenumbered ? cursor : sql`greatest(cursor, ${cursor}::bigint)`,
          current_at: sql`greatest(current_at, ${time}::timestamptz)`,
          events: sql`events + ${events}`,
          invalid: sql`invalid + ${invalid}`,
          errors: sql`errors + ${errors}`,
          last_error: lastError && storable(lastError),
        })
        .executeTakeFirstOrThrow()
      assertHeld(updated)
    },

    async noteFailure(reason: string): Promise<void> {
      await held(db)
        .set({ is_connected: false, errors: sql`errors + 1`, last_error: storable(reason) })
        .execute()
    },

    async release(): Promise<void> {
      await held(db)
        .set({ is_connected: false, held_until: sql`now()` })
        .execute()
    },
  }
}
