import { spawnSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { condaFolder, NEEDED_NODE } from '../bin/find-node.js'

/** Without micromamba, or if it fails, there is still the Node that npm installs. */
export function installCondaNode() {
  const clear = () => rmSync(condaFolder(), { recursive: true, force: true })
  clear()
  const source = ['--override-channels', '--channel', 'conda-forge', `nodejs=${NEEDED_NODE}`]
  const args = ['create', '--quiet', '--yes', '--prefix', condaFolder(), ...source]
  const { error, status } = spawnSync('micromamba', args, { stdio: ['ignore', 2, 2] })
  if (error) return
  if (status === 0) return console.error(`Installed Node ${NEEDED_NODE} from conda-forge.`)
  clear()
  console.error('micromamba could not install Node, so the npm package `node` is used.')
}
