import { execFileSync, spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { chownSync, realpathSync } from 'node:fs'
import { dirname, join } from 'node:path'
import pg from 'pg'
import { findPort } from '#sandbox/loopback.ts'
import { stopProcess, untilReady } from '../../scripts/app-process.ts'
import { pathOf } from '../../scripts/programs.ts'
import { tempDir } from './temp-dir.ts'

const NOBODY = 65534

async function execute(url: string, statement: string) {
  const client = new pg.Client(url)
  await client.connect()
  try {
    return await client.query(statement)
  } finally {
    await client.end()
  }
}

/** Starts a real Postgres and gives its URL. */
export async function startPostgres(stack: AsyncDisposableStack) {
  return (await startRestartablePostgres(stack)).url
}

/** It keeps its data across `stop` and `start`. */
export async function startRestartablePostgres(stack: AsyncDisposableStack) {
  const cwd = tempDir(stack)
  const port = await findPort()
  const bin = dirname(realpathSync(pathOf('postgres')))
  // Postgres refuses to run as root.
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined
  if (user) chownSync(cwd, user.uid, user.gid)

  const init = [
    '-D',
    'data',
    '-U',
    'postgres',
    '-A',
    'trust',
    '-E',
    'UTF8',
    '--no-locale',
    '--no-sync',
  ]
  execFileSync(join(bin, 'initdb'), init, { cwd, ...user, stdio: 'pipe' })
  const options = ['-D', 'data', '-h', '127.0.0.1', '-p', String(port), '-k', '', '-F']
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`
  let server

  async function start() {
    server = spawn(join(bin, 'postgres'), options, { cwd, ...user, stdio: 'ignore' })
    await untilReady('Postgres', server, async () => !!(await execute(url, 'select 1')))
  }

  const stop = () => stopProcess(server, 'SIGINT')
  stack.defer(stop)
  await start()
  return { url, start, stop }
}

/** An empty database on that server. */
export async function createDatabase(serverUrl: string) {
  const name = `test_${randomUUID().replaceAll('-', '')}`
  await execute(serverUrl, `create database ${name}`)
  return new URL(name, serverUrl).href
}
