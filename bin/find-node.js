import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'

const NEEDED_NODE = 24

export const isNodeNewEnough = parseInt(process.versions.node) >= NEEDED_NODE

export function fail(message) {
  console.error(message)
  // For the CLI, 1 would be a verdict.
  process.exit(3)
}

/** The Node that npm installed as a package, or else this one if it will do. */
export function findNode() {
  const name = process.platform === 'win32' ? 'node.exe' : 'node'
  const bundled = createRequire(import.meta.url)
    .resolve.paths('node')
    .map((modules) => join(modules, 'node', 'bin', name))
    .find(existsSync)
  if (bundled) return bundled
  if (isNodeNewEnough) return process.execPath
  fail(`Signet needs Node ${NEEDED_NODE}, and npm could not install it for this system.`)
}
