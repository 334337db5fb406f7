import { sql, type Kysely } from 'kysely'

const STATEMENTS = [
  `create table mentions (
    source text not null,
    target text not null,
    collection text not null,
    noted_at timestamptz not null default now(),
    primary key (source, target)
  )`,
  `create index mentions_by_target on mentions (target, collection, noted_at)`,
]

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of STATEMENTS) await sql.raw(statement).execute(db)
}
