import '../tests/support/cheap-passwords.ts'
import { setTimeout as sleep } from 'node:timers/promises'
import { sql } from 'kysely'
import { request } from 'undici'
import { profilePath, recordPath } from '#lib/features/profile/path.ts'
import { startApp } from '../tests/support/app.ts'
import { createDatabase } from '../tests/support/postgres.ts'
import { openServices } from '../tests/support/services.ts'
import { Visitor } from '../tests/support/visitor.ts'
import { startWorld } from '../tests/support/world.ts'
import { BROWSER, keepAsking, processorMs, startBareServer } from './page-load.ts'
import { writeSamples } from './page-samples.ts'
import { race } from './race.ts'

const TARGETS = { repeat: 0.1, signedIn: 3 }
const REPEAT = { rounds: 3, ms: 1000 }
const SIGNED_IN = { warmUp: 40, rounds: 60 }

async function indexAll(world, accounts) {
  const { services, deps } = await openServices({ ...world.settings, LOG_LEVEL: 'silent' })
  try {
    for (const { did } of accounts) {
      await services.indexer.catchUp(did)
      await services.indexer.readNow(did, 'subject')
    }
    await sql`analyze`.execute(deps.db)
  } finally {
    await services.close()
  }
}

/** Each page's first view, by a process that has asked no host anything yet. */
async function countHostRequests(world, app, pages) {
  await new Visitor(app).get('/')
  const counts = []
  for (const path of Object.values(pages)) {
    const asked = world.faults.watch()
    const { statusCode, body } = await request(app.url + path)
    counts.push(asked('').length)
    await body.dump()
    if (statusCode !== 200) throw new Error(`${path} answered ${statusCode}`)
    // What the view has left to the background must not be counted for the next page.
    await sleep(2000)
  }
  return {
    name: `PDS and PLC requests before the first byte: ${Object.keys(pages).join(', ')}`,
    figure: counts.join(', '),
    target: '0',
    isMet: counts.every((count) => count === 0),
  }
}

/** The two servers take turns, so a busy machine slows both. */
async function compareRepeatViews(app, name, path) {
  await using stack = new AsyncDisposableStack()
  const bare = await startBareServer(stack, await new Visitor(app).get(path, BROWSER))
  const runs = new Map([app, bare].map((server) => [server, []]))
  for (let round = 0; round <= REPEAT.rounds; round++) {
    for (const [server, list] of runs) list.push(await keepAsking(server, path, REPEAT.ms))
  }
  const [signet, plain] = [...runs.values()].map((all) => {
    // The first round warms up.
    const list = all.slice(1)
    const total = (field) => list.reduce((sum, run) => sum + run[field], 0)
    return {
      rate: (total('views') / total('ms')) * 1000,
      us: (total('processorMs') / total('views')) * 1000,
    }
  })
  const ratio = signet.rate / plain.rate
  return [
    {
      name: `Anonymous repeat views of ${name}, to a bare Node server`,
      figure: `${ratio.toFixed(2)}× (${signet.rate.toFixed(0)} to ${plain.rate.toFixed(0)} a second)`,
      target: `${TARGETS.repeat}×`,
      isMet: ratio >= TARGETS.repeat,
    },
    {
      name: '  processor time for each',
      figure: `${signet.us.toFixed(0)} µs to ${plain.us.toFixed(0)} µs`,
    },
  ]
}

async function compareSignedIn(browser, path) {
  const used = [0, 0]
  const ways = [path, '/'].map((page, at) => async (round) => {
    const before = processorMs(browser.app.child)
    const { status, text } = await browser.get(page)
    if (round >= SIGNED_IN.warmUp) {
      used[at] += (processorMs(browser.app.child) - before) / SIGNED_IN.rounds
    }
    return (
      status === 200 &&
      text.includes('data-account') &&
      (page === '/' || text.includes('Sample report'))
    )
  })
  const rounds = Array.from({ length: SIGNED_IN.warmUp + SIGNED_IN.rounds }, (_one, round) => round)
  const [claim, empty] = await race(ways, rounds, SIGNED_IN.warmUp)
  const ratio = claim / empty
  return [
    {
      name: 'A signed-in claim with 200 related records, to the home page',
      figure: `${ratio.toFixed(2)}× (${claim.toFixed(1)} ms to ${empty.toFixed(1)} ms)`,
      target: `${TARGETS.signedIn}×`,
      isMet: ratio <= TARGETS.signedIn,
    },
    {
      name: '  the app’s processor time for each',
      figure: used.map((ms) => `${ms.toFixed(1)} ms`).join(' to '),
    },
  ]
}

/** On a network of its own, in this process, since that is where requests to it can be counted. */
export async function measurePages(postgres) {
  await using stack = new AsyncDisposableStack()
  const world = await startWorld(stack, {
    DATABASE_URL: await createDatabase(postgres),
    INDEX_JOBS_IN_APP: 'false',
    LOOKUP_RATE_LIMIT: '1000000',
  })
  const { accounts, owner, claim } = await writeSamples(world)
  const reader = await world.signedIn()
  await indexAll(world, [...accounts, reader])
  const app = await startApp(
    stack,
    { ...world.settings, PUBLIC_URL: world.app.origin },
    { nodeFlags: [] },
  )

  const pages = {
    'a claim': recordPath(claim.uri),
    'a profile': profilePath(owner.handle),
    '/explore': '/explore',
  }
  const rows = [await countHostRequests(world, app, pages)]
  rows.push(...(await compareSignedIn(reader.browser.at(app), pages['a claim'])))
  for (const [name, path] of Object.entries(pages)) {
    rows.push(...(await compareRepeatViews(app, name, path)))
  }
  return rows
}
