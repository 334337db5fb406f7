import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs'

/** The sandbox's own state files. Nothing else writes them, so they are not parsed further. */
export function readJsonFile<T>(path: string, initial: T): T {
  return existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as T) : initial
}

/** Whole or not at all, so that Ctrl-C cannot leave half a file. */
export function writeJsonFile(path: string, value: unknown): void {
  writeFileSync(`${path}.new`, JSON.stringify(value, null, 2))
  renameSync(`${path}.new`, path)
}
