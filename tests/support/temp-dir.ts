import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export function tempDir(stack: AsyncDisposableStack) {
  const dir = mkdtempSync(join(tmpdir(), 'signet-'))
  stack.defer(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }))
  return dir
}
