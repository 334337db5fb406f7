import { spawnSync } from 'node:child_process'
import { existsSync, mkdtempDisposableSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { COMPILE_CACHE, vitest } from './checks.ts'
import { pathOf, type Program } from './programs.ts'
import type { Outcome } from './tally/outcomes.ts'
import { runInTurn, type Step } from './tally/steps.ts'

export const PRODUCTION = vitest('Production tests', '--config=tests/production/vitest.config.ts')

export const PRODUCTION_PROGRAMS: Program[] = [
  'redis',
  'postgres',
  'pgbouncer',
  'nginx',
  'caddy',
  'firefox',
  'ip',
  'openssl',
]

/** The kernel ends every process in these namespaces, and frees all that they held, once this task is gone. */
const IN_NAMESPACES = [
  'setpriv',
  '--pdeathsig=KILL',
  'unshare',
  // Postgres refuses to run as root, so anyone else keeps their own id.
  ...(process.getuid?.() === 0 ? [] : ['--map-current-user', '--keep-caps']),
  '--net',
  '--ipc',
  '--pid',
  '--mount-proc',
  '--kill-child',
] as const

/** Why the production tests cannot run on this machine, if they cannot. */
export function findObstacle(): string | undefined {
  if (process.platform !== 'linux') return 'only Linux has network namespaces'
  if (!existsSync('/proc/net/if_inet6')) return 'the kernel has IPv6 turned off'
  const [command, ...args] = IN_NAMESPACES
  const { status, stderr, error } = spawnSync(command, [...args, 'true'], { encoding: 'utf8' })
  if (status === 0) return undefined
  return `no network namespace can be made: ${error?.message ?? stderr.trim().split('\n')[0]}`
}

export async function runProductionTests(flags: string[] = []): Promise<Outcome[]> {
  using folder = mkdtempDisposableSync(join(tmpdir(), 'signet-'))
  const step = {
    name: PRODUCTION.name,
    args: [...PRODUCTION.args, ...flags],
    within: [...IN_NAMESPACES, 'sh', 'tests/production/rig/enter.sh'],
  } satisfies Step
  const env = { ...COMPILE_CACHE, RIG_FOLDER: folder.path, RIG_IP: pathOf('ip') }
  // `unshare` ignores the gentler signals.
  return await runInTurn([step], { env, stopSignal: 'SIGKILL' })
}
