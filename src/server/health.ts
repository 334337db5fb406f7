import { sql } from 'kysely'
import { withDeadline } from '#lib/platform/deadline.ts'
import { SignetError } from '#lib/platform/errors.ts'
import type { Services } from './services.ts'

/** Throws `StoreUnavailable` unless both stores answer. */
export async function checkStores({ kv, db }: Services): Promise<void> {
  const answers = Promise.all([kv.get('health'), sql`select 1`.execute(db)])
  await withDeadline(answers, 3000, () => new Error('A store did not answer')).catch(
    (cause: unknown) => {
      throw new SignetError('StoreUnavailable', {}, { cause })
    },
  )
}
