import { createReadStream, writeFileSync } from 'node:fs'
import { getSystemErrorMap } from 'node:util'
import { CliError } from './errors.ts'

const MB = 1024 * 1024

/** In MB. A file of text may be in UTF-16, so its own limit is checked again once it is decoded. */
export const FILE_LIMITS = { key: 1, record: 4, log: 10, catalog: 20, data: 200 }

let hasReadStdin = false

/** A file, or standard input for `-`. */
export async function readInput(path: string, kind: keyof typeof FILE_LIMITS): Promise<Uint8Array> {
  if (path === '-' && hasReadStdin) throw new CliError('usage', 'Only one input can be "-".')
  hasReadStdin ||= path === '-'
  const chunks: Buffer[] = []
  let size = 0
  try {
    const stream: AsyncIterable<Buffer> = path === '-' ? process.stdin : createReadStream(path)
    for await (const chunk of stream) {
      if ((size += chunk.length) > FILE_LIMITS[kind] * MB) break
      chunks.push(chunk)
    }
  } catch (cause) {
    throw new CliError('unreadableFile', `Cannot read ${path}: ${inWords(cause)}.`, { cause })
  }
  if (size <= FILE_LIMITS[kind] * MB) return Buffer.concat(chunks)
  throw new CliError('inputTooLarge', `A ${kind} file has at most ${FILE_LIMITS[kind]} MB.`)
}

/** Creates a file that only its owner can read. A key that is already there is never replaced. */
export function writeSecretFile(path: string, text: string): void {
  try {
    writeFileSync(path, text, { flag: 'wx', mode: 0o600 })
  } catch (cause) {
    const code =
      (cause as NodeJS.ErrnoException).code === 'EEXIST' ? 'fileExists' : 'unwritableFile'
    throw new CliError(code, `Cannot write ${path}: ${inWords(cause)}.`, { cause })
  }
}

export function inWords(error: unknown): string {
  const { errno = 0, code = 'unknown error' } = error as NodeJS.ErrnoException
  return code === 'EISDIR' ? 'it is a folder' : (getSystemErrorMap().get(errno)?.[1] ?? code)
}
