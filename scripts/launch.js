// The entry of every npm command. It runs before anything is installed and on Node 20, so it uses
// only built-in modules: it installs what is stale, then starts the task on a Node that is new enough.
import { spawn, spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

const NEEDED_NODE = 24
const root = fileURLToPath(new URL('..', import.meta.url))
const modules = join(root, 'node_modules')

function fail(message) {
  console.error(message)
  process.exit(1)
}

function installIfStale() {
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
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] })
  if (status !== 0) fail('The install failed. Its own output, above, says why.')
  writeFileSync(stamp, lockHash())
}

function findNode() {
  const bundled = join(modules, 'node', 'bin', process.platform === 'win32' ? 'node.exe' : 'node')
  if (existsSync(bundled)) return bundled
  if (parseInt(process.versions.node) >= NEEDED_NODE) return process.execPath
  fail(`Signet needs Node ${NEEDED_NODE}, and npm could not install it for this system.`)
}

installIfStale()
const node = findNode()
const [task, ...args] = process.argv.slice(2)
const child = spawn(node, [join(root, 'scripts', 'tasks', `${task}.ts`), ...args], {
  cwd: root,
  stdio: 'inherit',
  env: {
    ...process.env,
    PATH: [dirname(node), process.env.PATH].join(delimiter),
    NEXT_TELEMETRY_DISABLED: '1',
  },
})
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal))
child.on('exit', (code) => process.exit(code ?? 1))
