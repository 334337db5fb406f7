import { spawn } from 'node:child_process'
import { availableParallelism, cpus } from 'node:os'
import { join } from 'node:path'
import { parseEnv } from 'node:util'
import { StartupError } from '#lib/platform/startup-error.ts'
import { stopProcess, untilReady } from '../scripts/app-process.ts'
import { runTask } from '../scripts/task.ts'
import { captureOutput, startApp } from '../tests/support/app.ts'
import { createDatabase, startPostgres } from '../tests/support/postgres.ts'
import { startRedis } from '../tests/support/redis.ts'
import { tempDir } from '../tests/support/temp-dir.ts'
import { Visitor } from '../tests/support/visitor.ts'
import { SECRET } from '../tests/support/world.ts'
import { measureFiles } from './file-transfer.ts'
import { measureGroupPaging } from './group-paging.ts'
import { measureEmbeddedIngestion, measureFirehose, measureIngestion } from './index-ingestion.ts'
import { measureEmbeddedQueries, measureIndexQueries } from './index-queries.ts'
import { measurePages } from './page-views.ts'
import { measureProxy } from './proxy-latency.ts'
import { measureMemory } from './records-memory.ts'
import { measureScripts } from './script-size.ts'
import { measureSignatures } from './signature-speed.ts'

/** In a process of its own, so that the PDS does not share a thread with the client timing it. */
async function startSandbox(stack, dir) {
  const child = spawn(process.execPath, ['scripts/tasks/sandbox.ts', '--dir', dir, '--free-ports'])
  stack.defer(() => stopProcess(child))
  const output = captureOutput(child)
  await untilReady('The sandbox', child, async () => /^LABELER_DIDS=.*\n/m.test(output()))
  const printed = parseEnv(
    output()
      .match(/^[A-Z_]+=.*$/gm)
      .join('\n'),
  )
  // An app that followed the streams would be at work in the background of every measurement.
  return { ...printed, RELAY_URL: '', LABELER_DIDS: '' }
}

function print({ name, figure, target, isMet }) {
  console.log(
    `${name.padEnd(74)}${figure.padEnd(36)}${target ? `${isMet ? 'meets' : 'MISSES'} ${target}` : ''}`,
  )
}

await runTask(async () => {
  await using stack = new AsyncDisposableStack()
  const dir = tempDir(stack)
  const redis = await startRedis(stack)
  const postgres = await startPostgres(stack)
  const settings = {
    ...(await startSandbox(stack, dir)),
    DATA_DIR: join(dir, 'app'),
    REDIS_URL: redis.url,
    COOKIE_SECRET: SECRET,
  }
  const DATABASE_URL = await createDatabase(postgres)
  const app = await startApp(stack, { ...settings, DATABASE_URL }, { nodeFlags: [] })
  const signIn = () => new Visitor(app).signIn('alice.test')

  console.log(
    `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}\n`,
  )
  const parts = {
    proxy: () => measureProxy(stack, settings, signIn),
    scripts: async () => measureScripts(stack, await signIn()),
    pages: () => measurePages(postgres),
    signatures: measureSignatures,
    groups: () => measureGroupPaging(postgres),
    files: () => measureFiles(settings, postgres),
    memory: () => measureMemory(settings, postgres),
    ingestion: () => measureIngestion(settings, postgres),
    firehose: () => measureFirehose(settings, postgres),
    queries: () => measureIndexQueries(settings, postgres),
    embedded: async () => [
      ...(await measureEmbeddedIngestion(settings)),
      ...(await measureEmbeddedQueries(settings)),
    ],
  }
  const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)
  const rows = []
  for (const name of wanted) {
    if (!Object.hasOwn(parts, name)) {
      throw new StartupError(`The benchmarks are: ${Object.keys(parts).join(', ')}.`)
    }
    const measured = await parts[name]()
    measured.forEach(print)
    rows.push(...measured)
  }
  if (rows.some(({ target, isMet }) => target && !isMet)) {
    throw new StartupError('\nA target was missed.')
  }
})
