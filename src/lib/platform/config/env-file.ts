import { existsSync, readFileSync } from 'node:fs'
import { parseEnv } from 'node:util'
import type { Environment } from './config.ts'

/** Reads a dotenv file as editors save it: with a byte-order mark, in UTF-16, with any line ends. */
export function readEnvFile(path: string): Environment {
  if (!existsSync(path)) return {}
  const bytes = readFileSync(path)
  return parseEnv(new TextDecoder(detectEncoding(bytes)).decode(bytes).replace(/\r\n?/g, '\n'))
}

/** The file starts with a mark or with ASCII, whose zero byte gives UTF-16 and its order away. */
function detectEncoding([first, second]: Buffer): string {
  if (first === 0xff || second === 0) return 'utf-16le'
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8'
}
