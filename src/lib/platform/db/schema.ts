import type { Kysely } from 'kysely'

export interface Tables {
  kv: { key: string; value: string; expires_at: Date }
}

export type Database = Kysely<Tables>
