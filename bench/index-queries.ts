import { recordPath } from '#lib/features/profile/path.ts'
import { ACTIVITY } from '#lib/network/lexicons/collections.ts'
import { startApp } from '../tests/support/app.ts'
import { createDatabase } from '../tests/support/postgres.ts'
import { uriOf } from '../tests/support/streams.ts'
import { tempDir } from '../tests/support/temp-dir.ts'
import { Visitor } from '../tests/support/visitor.ts'
import { compareSizes } from './compare-sizes.ts'
import { communityEvents, RECORDS_PER_COMMUNITY, scaled, villageOf } from './corpus.ts'
import { fillIndex, LABELER } from './index-fill.ts'
import { race } from './race.ts'

const SIZES = { small: scaled(100_000), large: scaled(1_000_000), embedded: scaled(20_000) }
const ROUNDS = { warmUp: 50, timed: 150 }
const FEW_ROUNDS = { warmUp: 3, timed: 12 }
const PAGE = 20
const FEED = `query ($authors: [String!]) {
  orgHypercertsClaimActivity(first: ${PAGE}, authors: $authors, excludeLabels: ["!takedown"]) {
    edges { node {
      title shortDescription author { handle profile { displayName } }
      locations { record { ... on AppCertifiedLocation { name } } }
      backlinks(collection: "org.hypercerts.context.evaluation") { totalCount }
    } }
  }
}`

/** The same search in other capitals, so that no cached page answers it. */
const spelled = (text, round) =>
  Array.from(text, (letter, at) => ((round >> at) & 1 ? letter.toUpperCase() : letter)).join('')

/** What each round asks for: another claim, from communities all over the index. */
function subjectsOf(size, inactive) {
  const rounds = ROUNDS.warmUp + ROUNDS.timed
  const communities = size / RECORDS_PER_COMMUNITY
  return Array.from({ length: rounds }, (_round, round) => {
    const community = Math.floor((round * communities) / rounds)
    const events = communityEvents(community).filter(({ did }) => !inactive.has(did))
    const claims = events.filter(({ commit }) => commit.collection === ACTIVITY)
    const { displayName } = events.find(({ commit }) => commit.rkey === 'self').commit.record
    const authors = [...new Set(claims.map(({ did }) => did))].slice(0, 3)
    return {
      village: villageOf(community),
      claim: claims[round % claims.length],
      displayName,
      authors,
    }
  })
}

/** The built app on an index of that size, and the requests that are timed. Each says whether its answer was whole. */
async function serve(stack, given, size) {
  const settings = {
    ...given,
    LABELER_DIDS: LABELER,
    LOG_LEVEL: 'error',
    LOOKUP_RATE_LIMIT: '1000000',
  }
  const subjects = subjectsOf(size, await fillIndex(settings, size))
  const visitor = new Visitor(await startApp(stack, settings, { nodeFlags: [] }))
  async function search(text, round) {
    const query = new URLSearchParams({ q: spelled(text, round) })
    const { text: page } = await visitor.get(`/explore?${query}`)
    return page.split(`/${ACTIVITY}/`).length > PAGE
  }
  async function feed(authors) {
    const { body } = await visitor.post('/graphql', { query: FEED, variables: { authors } })
    return !body.errors && body.data.orgHypercertsClaimActivity.edges.length === PAGE
  }
  return {
    targeted: {
      async 'A claim page'(round) {
        const { claim } = subjects[round]
        const { status, text } = await visitor.get(recordPath(uriOf(claim)))
        return status === 200 && text.includes(claim.commit.record.title)
      },
      'A search for a village': (round) => search(subjects[round].village, round),
      'A search for an author': (round) => search(subjects[round].displayName, round),
      'A GraphQL page, the newest': () => feed([]),
      'A GraphQL page, three authors': (round) => feed(subjects[round].authors),
    },
    // It ranks every match, and there are ten times as many.
    broad: { 'A search for a common topic': (round) => search('mangrove', round) },
  }
}

export async function measureIndexQueries(settings, postgres) {
  await using stack = new AsyncDisposableStack()
  const apps = []
  for (const size of [SIZES.small, SIZES.large]) {
    const DATABASE_URL = await createDatabase(postgres)
    apps.push(await serve(stack, { ...settings, DATABASE_URL }, size))
  }
  const label = `${SIZES.large.toLocaleString('en')} to ${SIZES.small.toLocaleString('en')}`
  const compare = (kind, more) =>
    compareSizes(
      apps.map((app) => app[kind]),
      { label, ...more },
    )
  return [
    ...(await compare('targeted', { rounds: ROUNDS, target: 1.3 })),
    ...(await compare('broad', { rounds: FEW_ROUNDS })),
  ]
}

export async function measureEmbeddedQueries(settings) {
  await using stack = new AsyncDisposableStack()
  const own = { ...settings, DATABASE_URL: '', DATA_DIR: tempDir(stack) }
  const { targeted, broad } = await serve(stack, own, SIZES.embedded)
  const rows = []
  for (const [name, ask] of Object.entries({ ...targeted, ...broad })) {
    const rounds = Array.from({ length: ROUNDS.warmUp }, (_round, at) => at)
    const [median] = await race([ask], rounds, rounds.length / 2)
    rows.push({
      name: `${name}, PGlite, ${SIZES.embedded.toLocaleString('en')} records`,
      figure: `${median.toFixed(1)} ms`,
    })
  }
  return rows
}
