import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { fail, ownNode } from '../bin/find-node.js'
import { installCondaNode } from './conda-node.js'

export const root = fileURLToPath(new URL('..', import.meta.url))
const modules = join(root, 'node_modules')

export function installIfStale() {
  const stamp = join(modules, '.signet-installed')
  const lockHash = () =>
    createHash('sha256')
      .update(readFileSync(join(root, 'package-lock.json')))
      .digest('hex')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lockHash()) return

  console.error('Installing dependencies…')
  const action = existsSync(modules) ? 'install --no-save' : 'ci'
  // Under an older Node, npm would warn about each package that wants the newer one it is installing.
  const command = `npm ${action} --include=dev --include=optional --no-audit --no-fund --loglevel=error`
  // With its usual small heap, npm spends much of a large install collecting garbage.
  const NODE_OPTIONS = `--max-semi-space-size=128 ${process.env.NODE_OPTIONS ?? ''}`
  const env = { ...process.env, NODE_OPTIONS }
  const { status } = spawnSync(command, { cwd: root, env, shell: true, stdio: ['ignore', 2, 2] })
  if (status !== 0) fail('The install failed. Its own output, above, says why.')
  if (!ownNode()) installCondaNode()
  writeFileSync(stamp, lockHash())
}
