import type { Database } from '#lib/platform/db/schema.ts'

/** An owner's registrations that have not finished. */
export function registrationsOf(db: Database, owner: string) {
  return db
    .selectFrom('group_registrations')
    .select('handle')
    .where('owner_did', '=', owner)
    .orderBy('handle')
    .execute()
}
