import { spawn } from 'node:child_process'
import { Redis } from 'ioredis'
import { findPort } from '#sandbox/loopback.ts'
import { stopProcess, untilReady } from '../../scripts/app-process.ts'
import { pathOf } from '../../scripts/programs.ts'
import { tempDir } from './temp-dir.ts'

/** A real redis-server that keeps its data across `stop` and `start`. */
export async function startRedis(stack: AsyncDisposableStack) {
  const dir = tempDir(stack)
  const port = await findPort()
  const client = new Redis(port, '127.0.0.1', {
    retryStrategy: () => 20,
    maxRetriesPerRequest: 0,
    lazyConnect: true,
  })
  client.on('error', () => {})
  let server

  async function start() {
    const options = [
      '--bind',
      '127.0.0.1',
      '--port',
      String(port),
      '--dir',
      dir,
      '--appendonly',
      'yes',
      '--save',
      '',
    ]
    server = spawn(pathOf('redis'), options, { stdio: 'ignore' })
    await untilReady('Redis', server, async () => (await client.dbsize()) >= 0)
  }

  await start()
  stack.defer(() => stopProcess(server, 'SIGKILL'))
  stack.defer(() => client.disconnect())
  return {
    url: `redis://127.0.0.1:${port}`,
    port,
    client,
    start,
    stop: () => stopProcess(server),
    /** Leaves the connections open and unanswered. */
    freeze: () => server.kill('SIGSTOP'),
    thaw: () => server.kill('SIGCONT'),
  }
}
