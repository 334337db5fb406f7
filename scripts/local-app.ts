import type { SettingName } from '#lib/platform/config/settings.ts'
import { StartupError } from '#lib/platform/startup-error.ts'
import { findPort } from '#sandbox/loopback.ts'
import { spawnApp, stopProcess, untilExited, untilHealthy } from './app-process.ts'
import { buildIfStale } from './build.ts'
import { readNetworkFlags, startLocalNetwork } from './local-network.ts'
import { interrupted, untilInterrupted } from './task.ts'

/** A shell may hold these for a real deployment, which a demo must never touch. */
const IGNORED_SETTINGS: SettingName[] = [
  'PUBLIC_URL',
  'LISTEN_HOST',
  'GROUP_SERVICE_URL',
  'GROUP_SERVICE_DID',
  'JETSTREAM_URL',
  'TAP_URL',
  'FILES_UPLOADERS',
  'FILES_BUCKET',
  'FILES_BUCKET_URL',
  'DATABASE_URL',
  'REDIS_URL',
  'UPSTASH_REDIS_REST_URL',
  'UPSTASH_REDIS_REST_TOKEN',
]

/** Runs the local network and the app on it, until Ctrl-C. */
export async function runLocalApp(mode: 'production' | 'development'): Promise<void> {
  const flags = readNetworkFlags()
  if (mode === 'production') await buildIfStale()

  await using stack = new AsyncDisposableStack()
  const { settings, appDir, summary } = await startLocalNetwork(stack, flags)
  const port = await findPort(Number(process.env.PORT) || (flags.freePorts ? 0 : 3000))
  interrupted.throwIfAborted()

  const env = {
    LOG_LEVEL: 'warn',
    ...process.env,
    ...Object.fromEntries(IGNORED_SETTINGS.map((name) => [name, ''])),
    ...settings,
    PORT: String(port),
    DATA_DIR: appDir,
  }
  await (await import('#sandbox/seed-app.ts')).seedAppOnce({ ...env, GROUP_QUOTA: '' }, appDir)
  const app = spawnApp(env, 'inherit', mode === 'development')
  stack.defer(() => stopProcess(app))

  const url = `http://127.0.0.1:${port}`
  await untilHealthy(app, url)
  console.log(`\nSignet is ready at ${url}\n\n${summary}\n\nPress Ctrl-C to stop.`)

  await Promise.race([untilInterrupted(), untilExited(app)])
  if (!interrupted.aborted && app.exitCode !== 0) {
    throw new StartupError('The app stopped unexpectedly.')
  }
}
