import { join } from 'node:path'
import { PGlite } from '@electric-sql/pglite'
import { Kysely, PGliteDialect, PostgresDialect, type Dialect } from 'kysely'
import pg from 'pg'
import { lockFolder } from '../folder-lock.ts'
import type { Log } from '../log.ts'
import { StartupError } from '../startup-error.ts'
import { migrate } from './migrate.ts'
import type { Database, Tables } from './schema.ts'

interface Location {
  databaseUrl: string | undefined
  dataDir: string
  /** For an operator's commands, some of which take longer than any request may. */
  isPatient?: boolean
}

export interface OpenDatabase {
  db: Database
  close(): Promise<void>
}

const SHARING_ADVICE = 'To run several processes, give them one Postgres through DATABASE_URL.'

/** Opens Postgres when a URL is set, else PGlite in the data folder, and migrates it. */
export async function openDatabase(location: Location, log: Log): Promise<OpenDatabase> {
  const { databaseUrl, dataDir } = location
  const unlock = databaseUrl ? undefined : lockFolder(dataDir, SHARING_ADVICE)
  const dialect = databaseUrl
    ? postgresDialect(databaseUrl, log, location.isPatient)
    : new PGliteDialect({ pglite: () => new PGlite(join(dataDir, 'database')) })
  const db = new Kysely<Tables>({ dialect })

  async function close() {
    await db.destroy()
    unlock?.()
  }

  try {
    await migrate(db)
  } catch (cause) {
    await close()
    const where = databaseUrl ? 'at DATABASE_URL' : `in ${dataDir}`
    throw new StartupError(`The database ${where} could not be opened.`, { cause })
  }
  return { db, close }
}

function postgresDialect(connectionString: string, log: Log, isPatient = false): Dialect {
  const pool = new pg.Pool({
    connectionString,
    connectionTimeoutMillis: 5000,
    query_timeout: isPatient ? undefined : 30_000,
  })
  // Without a listener, an idle connection that the server drops would end the process.
  pool.on('error', (error) => log.warn({ error }, 'idle Postgres connection lost'))
  // Likewise one that is between two queries of a transaction, whose next query reports the loss.
  pool.on('connect', (client) => client.on('error', () => undefined))
  return new PostgresDialect({ pool })
}
