import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { StartupError } from './startup-error.ts'

const SQLITE_BUSY = 5

export class FolderInUse extends StartupError {}

/**
 * Claims a folder for this process and returns the function that frees it. SQLite is used for its
 * file lock alone: the system drops that lock when the process dies, so none is ever left stale.
 */
export function lockFolder(folder: string, advice: string): () => void {
  let lock: DatabaseSync | undefined
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 })
    lock = new DatabaseSync(join(folder, 'lock'))
    lock.exec('pragma journal_mode = memory; begin exclusive')
    return lock.close.bind(lock)
  } catch (cause) {
    lock?.close()
    if (cause instanceof Error && 'errcode' in cause && cause.errcode === SQLITE_BUSY) {
      throw new FolderInUse(`Another Signet process is using ${folder}. ${advice}`)
    }
    throw new StartupError(`Signet cannot write to ${folder}.`, { cause })
  }
}
