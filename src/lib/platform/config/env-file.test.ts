import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { tempDir } from '../../../../tests/support/temp-dir.ts'
import { readEnvFile } from './env-file.ts'

const TEXT = 'PORT=4000\n# a comment\nDATA_DIR="données"\n'
const utf16 = (text) => Buffer.from(text, 'utf16le')

async function read(bytes) {
  await using stack = new AsyncDisposableStack()
  const path = join(tempDir(stack), '.env.local')
  if (bytes) writeFileSync(path, bytes)
  return readEnvFile(path)
}

it.each([
  ['UTF-8', TEXT],
  ['a byte-order mark', `\ufeff${TEXT}`],
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['CR', TEXT.replaceAll('\n', '\r')],
  ['UTF-16 LE', utf16(`\ufeff${TEXT}`)],
  ['UTF-16 BE', utf16(`\ufeff${TEXT}`).swap16()],
  ['UTF-16 without a mark', utf16(TEXT)],
])('reads a file saved with %s', async (_form, bytes) => {
  expect(await read(bytes)).toEqual({ PORT: '4000', DATA_DIR: 'données' })
})

it('names a value that is in a legacy code page, and lets such a comment pass', async () => {
  await expect(read(Buffer.from(TEXT, 'latin1'))).rejects.toThrow('DATA_DIR is not UTF-8 text')
  expect(await read(Buffer.from('# réglages\nPORT=1', 'latin1'))).toEqual({ PORT: '1' })
})

it('reads a missing file as empty', async () => {
  expect(await read(undefined)).toEqual({})
})
