import { spawn } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { findPort } from '#sandbox/loopback.ts'
import { stopProcess, untilReady } from '../../scripts/app-process.ts'
import { pathOf } from '../../scripts/programs.ts'
import { execute, unprivileged } from './postgres.ts'

/** A real PgBouncer in transaction mode before that server. `pooled` gives a database's URL through it. */
export async function startPgBouncer(
  stack: AsyncDisposableStack,
  serverUrl: string,
  at?: number,
  more: string[] = [],
) {
  const place = unprivileged(stack)
  const port = at ?? (await findPort())
  const settings = [
    '[databases]',
    `* = host=127.0.0.1 port=${new URL(serverUrl).port} user=postgres`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = any',
    'pool_mode = transaction',
    // A client's next transaction then lands on another session, as it does on a busy pooler.
    'server_round_robin = 1',
    ...more,
  ]
  writeFileSync(join(place.cwd, 'pgbouncer.ini'), settings.join('\n'))
  const child = spawn(pathOf('pgbouncer'), ['pgbouncer.ini'], { ...place, stdio: 'ignore' })
  stack.defer(() => stopProcess(child, 'SIGKILL'))

  const pooled = (url: string) => Object.assign(new URL(url), { port }).href
  await untilReady('PgBouncer', child, async () => !!(await execute(pooled(serverUrl), 'select 1')))
  return { pooled }
}
