import { spawn } from 'node:child_process'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { LOCAL_CHAIN_ID } from '#lib/core/wallet/chains.ts'
import { stopProcess, untilReady } from '../scripts/app-process.ts'
import { findPort, LOOPBACK } from './loopback.ts'

/** The binary itself. The package's launcher would stand between it and the signal to stop. */
function anvilPath(): string {
  const arch = process.arch === 'x64' ? 'amd64' : process.arch
  const name = process.platform === 'win32' ? 'anvil.exe' : 'anvil'
  return createRequire(import.meta.url).resolve(
    `@foundry-rs/anvil-${process.platform}-${arch}/bin/${name}`,
  )
}

/** An anvil node that keeps its state in `dir`, and stops along with `stack`. */
export async function startChain(
  stack: AsyncDisposableStack,
  wantedPort: number,
  dir: string,
  chainId = LOCAL_CHAIN_ID,
) {
  const port = await findPort(wantedPort)
  const options = {
    host: LOOPBACK,
    port,
    'chain-id': chainId,
    state: join(dir, 'chain.json'),
    'cache-path': join(dir, 'chain-cache'),
  }
  const flags = Object.entries(options).map(([name, value]) => `--${name}=${value}`)
  const anvil = spawn(anvilPath(), ['--quiet', ...flags], {
    stdio: ['ignore', 'ignore', 'inherit'],
  })
  stack.defer(() => stopProcess(anvil))

  const url = `http://${LOOPBACK}:${port}`
  await untilReady('The chain', anvil, async () => (await fetch(url, { method: 'OPTIONS' })).ok)
  return { url, port }
}
