import { existsSync, mkdtempSync, readFileSync, rmSync, statfsSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const IN_MEMORY = '/dev/shm'
const ROOM_NEEDED = 8e9

/** The servers of the tests write tens of thousands of small files, which takes far longer on a disk. */
function hasRoomInMemory() {
  const mounts = existsSync('/proc/mounts') ? readFileSync('/proc/mounts', 'utf8') : ''
  const options = mounts.split('\n').findLast((line) => line.includes(` ${IN_MEMORY} `))
  if (!options || options.includes('noexec')) return false
  const { bavail, bsize } = statfsSync(IN_MEMORY)
  return bavail * bsize > ROOM_NEEDED
}

const root = process.env.TMPDIR || !hasRoomInMemory() ? tmpdir() : IN_MEMORY

export function tempDir(stack: AsyncDisposableStack) {
  const dir = mkdtempSync(join(root, 'signet-'))
  stack.defer(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }))
  return dir
}
