import { spawn } from 'node:child_process'
import { findPort } from '#sandbox/loopback.ts'
import { stopProcess, untilReady } from '../../scripts/app-process.ts'
import { tempDir } from './temp-dir.ts'

/** The package names a command that it does not ship. */
const RUN_SERVER = `new (require('@20minutes/s3rver'))(JSON.parse(process.argv[1])).run()`

/** S3rver, an S3-compatible server, with one bucket that keeps its objects across `stop` and `start`. */
export async function startBucket(stack: AsyncDisposableStack) {
  const directory = tempDir(stack)
  const port = await findPort()
  const url = `http://127.0.0.1:${port}`
  const list = () => fetch(`${url}/gated`)
  let server

  async function start() {
    const options = {
      directory,
      address: '127.0.0.1',
      port,
      silent: true,
      configureBuckets: [{ name: 'gated' }],
    }
    server = spawn(process.execPath, ['-e', RUN_SERVER, JSON.stringify(options)], {
      stdio: 'ignore',
    })
    await untilReady('S3rver', server, async () => (await list()).ok)
  }

  stack.defer(() => stopProcess(server, 'SIGKILL'))
  await start()
  return {
    settings: {
      FILES_BUCKET: 'gated',
      FILES_BUCKET_URL: url,
      FILES_BUCKET_KEY_ID: 'S3RVER',
      FILES_BUCKET_SECRET: 'S3RVER',
    },
    start,
    stop: () => stopProcess(server, 'SIGKILL'),
    keys: async () => (await (await list()).text()).match(/(?<=<Key>)[^<]+/g) ?? [],
  }
}
