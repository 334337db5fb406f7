#!/usr/bin/env node
// It runs on Node 20 and before anything is installed. Every command pays for what is imported here.
import { existsSync, readFileSync, statSync } from 'node:fs'
import { fail, findNode, isNodeNewEnough } from './find-node.js'

const at = (path) => new URL(`../${path}`, import.meta.url)

// An installed package comes built, and has no source.
const isCheckout = existsSync(at('src/cli'))

function isStale() {
  if (!existsSync(at('dist/cli-inputs.json')) || !existsSync(at('dist/cli/main.js'))) return true
  const inputs = JSON.parse(readFileSync(at('dist/cli-inputs.json'), 'utf8'))
  return Object.entries(inputs).some(
    ([path, time]) => statSync(at(path), { throwIfNoEntry: false })?.mtimeMs !== time,
  )
}

async function build(task) {
  const { spawnSync } = await import('node:child_process')
  const launch = ['scripts/launch.js', task]
  const { status } = spawnSync(process.execPath, launch, { cwd: at(''), stdio: ['ignore', 2, 2] })
  if (status !== 0) fail('Signet could not be built. The output above says why.')
}

async function runOnNewerNode() {
  const { spawn } = await import('node:child_process')
  const { fileURLToPath } = await import('node:url')
  const args = [fileURLToPath(at('dist/cli/main.js')), ...process.argv.slice(2)]
  const child = spawn(findNode(), args, { stdio: 'inherit' })
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP']
  for (const signal of signals) process.on(signal, () => child.kill(signal))
  child.on('exit', (code, signal) => {
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal)
    else process.exit(code)
  })
}

// A second Node would double the time of the commands that need no network, and so no newer one.
const isOffline = ['key', 'sign', 'verify', 'encode', 'decode'].includes(process.argv[2])
const canRunHere = isNodeNewEnough || (isOffline && 'getBuiltinModule' in process)

if (isCheckout && isStale()) await build('build-cli')
if (isCheckout && process.argv.includes('serve')) await build('build-app')
await (canRunHere ? import('../dist/cli/main.js') : runOnNewerNode())
