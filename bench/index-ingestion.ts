import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { sql } from 'kysely'
import { WebSocket } from 'ws'
import { signInline } from '#lib/core/attestation/index.ts'
import { createSigner, generateKey, toDidKey } from '#lib/core/keys/index.ts'
import { COLUMNS, valuesOf } from '#lib/index/store/records.ts'
import { readFrame } from '#lib/index/streams/frames.ts'
import { ACTIVITY } from '#lib/network/lexicons/collections.ts'
import { createAccount, putRecord } from '#sandbox/accounts.ts'
import { interrupted } from '../scripts/task.ts'
import { toChange } from '../tests/support/index-writes.ts'
import { createDatabase } from '../tests/support/postgres.ts'
import { openServices } from '../tests/support/services.ts'
import { put, startJetstream } from '../tests/support/streams.ts'
import { tempDir } from '../tests/support/temp-dir.ts'
import { communityEvents, RECORDS_PER_COMMUNITY, scaled } from './corpus.ts'

const TOTALS = { postgres: scaled(150_000), embedded: scaled(20_000), firehose: scaled(3000) }
/** Both come while batches are still under way. */
const SAMPLES = { early: TOTALS.postgres / 5, late: Math.round((TOTALS.postgres * 14) / 15) }
/** A leak shows in what is held. The peak also depends on when V8 chooses to collect. */
const TARGETS = { rate: 0.5, held: 1.25, peak: 2 }
const SIGNED_ONE_IN = 25

/** One claim in 25 is signed, so that there are verdicts to work out as well as identities to look up. */
async function makeEvents(total) {
  const key = await generateKey('p256')
  const signing = { keyId: toDidKey(key.publicKey), signer: createSigner(key) }
  const events = Array.from({ length: total / RECORDS_PER_COMMUNITY }, (_one, at) =>
    communityEvents(at),
  ).flat()
  let claims = 0
  for (const [at, { did, commit }] of events.entries()) {
    if (commit.collection !== ACTIVITY || claims++ % SIGNED_ONE_IN > 0) continue
    events[at] = put(
      did,
      await signInline({ record: commit.record, repo: did, ...signing }),
      commit.rkey,
    )
  }
  return events
}

/** The rows are made beforehand, so that only the database's own work is timed. */
async function insertPlainly(settings, events) {
  const index = await openServices(settings)
  const { services, deps } = index
  const size = services.config.index.batchSize
  const inserts = Array.from({ length: events.length / size }, (_batch, at) => {
    const rows = events.slice(at * size, (at + 1) * size).map((event) => toChange(index, event))
    return sql`insert into index_records (${COLUMNS}) ${valuesOf(rows)}`.compile(deps.db)
  })
  const start = performance.now()
  for (const insert of inserts) await deps.db.executeQuery(insert)
  const seconds = (performance.now() - start) / 1000
  await services.close()
  return seconds
}

async function follow(job) {
  const args = ['--expose-gc', join(import.meta.dirname, 'index-probe.ts'), JSON.stringify(job)]
  const { stdout } = await promisify(execFile)(process.execPath, args, { signal: interrupted })
  return JSON.parse(stdout)
}

/** `newSettings` names an empty database each time. */
async function compareWithInserts(newSettings, total, samples = {}) {
  await using stack = new AsyncDisposableStack()
  const events = await makeEvents(total)
  const plain = await insertPlainly(await newSettings(), events)
  const stream = await startJetstream(stack)
  stream.emit(events)
  const settings = { ...(await newSettings()), JETSTREAM_URL: stream.url }
  const { written, settled, memory } = await follow({ settings, total, samples, hasJobs: true })
  const rate = (seconds) => `${Math.round(total / seconds)}/s`
  const figureOf = (seconds) =>
    `${(plain / seconds).toFixed(2)}× (${rate(seconds)} to ${rate(plain)})`
  return { ratio: plain / written, written: figureOf(written), settled: figureOf(settled), memory }
}

export async function measureIngestion(base, postgres) {
  const settings = async () => ({
    ...base,
    LOG_LEVEL: 'error',
    DATABASE_URL: await createDatabase(postgres),
  })
  const { ratio, written, settled, memory } = await compareWithInserts(
    settings,
    TOTALS.postgres,
    SAMPLES,
  )
  const { early, late } = memory
  const megabytes = (bytes) => `${Math.round(bytes / 2 ** 20)} MB`
  return [
    {
      name: 'Ingestion from Jetstream with jobs running, to plain INSERTs',
      figure: written,
      target: `${TARGETS.rate}×`,
      isMet: ratio >= TARGETS.rate,
    },
    { name: 'The same, until the jobs have caught up too', figure: settled },
    ...['held', 'peak'].map((kind) => ({
      name: `Ingestion, ${kind} memory, ${SAMPLES.late.toLocaleString('en')} events to ${SAMPLES.early.toLocaleString('en')}`,
      figure: `${(late[kind] / early[kind]).toFixed(2)}× (${megabytes(late[kind])} to ${megabytes(early[kind])})`,
      target: `${TARGETS[kind]}×`,
      isMet: late[kind] / early[kind] <= TARGETS[kind],
    })),
  ]
}

export async function measureEmbeddedIngestion(base) {
  await using stack = new AsyncDisposableStack()
  const settings = () => ({
    ...base,
    LOG_LEVEL: 'error',
    DATABASE_URL: '',
    DATA_DIR: tempDir(stack),
  })
  const { written } = await compareWithInserts(settings, TOTALS.embedded)
  return [{ name: 'Ingestion on PGlite with jobs running, to plain INSERTs', figure: written }]
}

/** A place in the PDS's firehose that comes after all that earlier benchmarks wrote. */
async function nextPlace(pdsUrl) {
  const socket = new WebSocket(`${pdsUrl}/xrpc/com.atproto.sync.subscribeRepos`)
  await once(socket, 'open')
  const [[frame]] = await Promise.all([
    once(socket, 'message'),
    createAccount(pdsUrl, 'firehose.test'),
  ])
  socket.terminate()
  return readFrame(frame).body.seq
}

/** Replays a real PDS's commits, of one record each. The jobs are off, since a backfill would bring the same records. */
export async function measureFirehose(base, postgres) {
  const total = TOTALS.firehose
  const cursor = await nextPlace(base.PDS_URL)
  const events = await makeEvents(total)
  const signers = []
  for (const [at, own] of [...Map.groupBy(events, ({ did }) => did).values()].entries()) {
    const account = await createAccount(base.PDS_URL, `firehose${at}.test`)
    signers.push(account.did)
    for (const { commit } of own) {
      interrupted.throwIfAborted()
      await putRecord(account, commit.collection, commit.rkey, commit.record)
    }
  }
  const settings = {
    ...base,
    LOG_LEVEL: 'error',
    DATABASE_URL: await createDatabase(postgres),
    RELAY_URL: `${base.PDS_URL}?cursor=${cursor}`,
  }
  const { written } = await follow({ settings, total, samples: {}, hasJobs: false, signers })
  return [
    {
      name: 'Ingestion from a firehose, each commit verified',
      figure: `${Math.round(total / written)} commits/s`,
    },
  ]
}
