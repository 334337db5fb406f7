import { randomUUID } from 'node:crypto'
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { StartupError } from '../startup-error.ts'
import { randomToken } from '../tokens.ts'

/** The secret kept in the data folder, made on the first start without `COOKIE_SECRET`. */
export function readOrGenerateSecret(dataDir: string): string {
  const path = join(dataDir, 'secret')
  if (!existsSync(path)) generate(dataDir, path)
  const secret = readFileSync(path, 'utf8').trim()
  if (!secret) throw new StartupError(`${path} is empty. Restore it, or delete it to start afresh.`)
  return secret
}

/** Linking a finished file into place lets processes that start together agree on one secret. */
function generate(dataDir: string, path: string): void {
  // Containers that share the folder may have the same process id.
  const draft = join(dataDir, `secret.${randomUUID()}`)
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 })
    writeFileSync(draft, randomToken(), { mode: 0o600 })
    linkSync(draft, path)
  } catch (cause) {
    if (!existsSync(path)) throw new StartupError(`Signet cannot write to ${dataDir}.`, { cause })
  } finally {
    if (existsSync(draft)) rmSync(draft)
  }
}
