import { accessSync, constants, globSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { StartupError } from '#lib/platform/startup-error.ts'
import { run } from './task.ts'

/** What the tests need besides npm packages: the names to look for, and the Debian package. */
const PROGRAMS = {
  redis: { names: ['redis-server', 'valkey-server'], elsewhere: [], debian: 'redis-server' },
  postgres: {
    names: ['initdb'],
    elsewhere: ['/usr/lib/postgresql/*/bin/initdb', '/opt/homebrew/opt/postgresql*/bin/initdb'],
    debian: 'postgresql',
  },
  pgbouncer: { names: ['pgbouncer'], elsewhere: ['/usr/sbin/pgbouncer'], debian: 'pgbouncer' },
  chromium: {
    // The shell does the same work in far less time.
    names: [
      'chromium-headless-shell',
      'chromium',
      'chromium-browser',
      'google-chrome',
      'google-chrome-stable',
    ],
    elsewhere: ['/Applications/Google Chrome.app/Contents/MacOS/Google Chrome'],
    debian: 'chromium-headless-shell',
  },
  firefox: { names: ['firefox-esr', 'firefox'], elsewhere: [], debian: 'firefox-esr' },
  nginx: { names: ['nginx'], elsewhere: ['/usr/sbin/nginx'], debian: 'nginx' },
  caddy: { names: ['caddy'], elsewhere: [], debian: 'caddy' },
  ip: { names: ['ip'], elsewhere: ['/usr/sbin/ip'], debian: 'iproute2' },
  openssl: { names: ['openssl'], elsewhere: [], debian: 'openssl' },
}

export type Program = keyof typeof PROGRAMS

export function pathOf(program: Program): string {
  const path = locate(program)
  if (path) return path
  throw new StartupError(
    `${PROGRAMS[program].debian} is not on PATH. Install it and run this again.`,
  )
}

/** Installs what is missing where apt-get can, and otherwise names what to install. */
export async function ensurePrograms(...programs: Program[]): Promise<void> {
  const missing = [...new Set(programs)]
    .filter((program) => !locate(program))
    .map((program) => PROGRAMS[program].debian)
  if (missing.length > 0 && onPath(['apt-get'])) {
    const isRoot = process.getuid?.() === 0
    const how = isRoot ? 'apt-get' : 'sudo apt-get'
    console.error(`Installing ${missing.join(', ')} on this machine, with ${how}…`)
    const args = [join(import.meta.dirname, 'apt-install.sh'), ...missing]
    await (isRoot ? run('sh', args) : run('sudo', ['sh', ...args]))
  }
  programs.forEach(pathOf)
}

function locate(program: Program): string | undefined {
  const { names, elsewhere } = PROGRAMS[program]
  return onPath(names) ?? globSync(elsewhere).find(isExecutable)
}

function onPath(names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter)
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable)
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK)
    return true
  } catch {
    return false
  }
}
