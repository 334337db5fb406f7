import DataLoader from 'dataloader'
import { sql } from 'kysely'
import pLimit from 'p-limit'
import { isCanceled, isEmbedded } from '#lib/platform/db/embedded.ts'
import { withDatabase } from '#lib/platform/db/outage.ts'
import type { Database } from '#lib/platform/db/schema.ts'
import { inTurn } from '#lib/platform/db/turns.ts'
import { describeError, hasCode, isExpected } from '#lib/platform/errors.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { findBacking, type BackingWindow } from '../backing/find-backing.ts'
import { findStatuses } from '../backing/find-statuses.ts'
import type { Backing } from '../backing/item.ts'
import { findPlacesAndTopics, type PlacesAndTopics } from '../backing/places-and-topics.ts'
import type { ChangeFeed } from '../query/changes.ts'
import type { RecordFilter } from '../query/filter.ts'
import { findLabels, type IndexDependencies } from '../query/labels.ts'
import { countBytes, findHandles } from '../query/lookups.ts'
import {
  countBacklinks,
  findBacklinks,
  withRecords,
  type Page,
  type Window,
} from '../query/page.ts'
import { readRecords } from '../query/read-records.ts'
import type { IndexedRecord } from '../query/record.ts'
import { secondsAllowed } from '../query/scan.ts'
import { clientError } from './errors.ts'
import { createShares, type Shares, type Subscriber } from './shares.ts'

export type ScopeDependencies = IndexDependencies & {
  changes: ChangeFeed
}

/** What the resolvers of one operation share. A subscription starts it afresh for each event. */
export interface GraphqlContext {
  scope: Scope
  newScope(): Scope
  subscriber: Subscriber
  subscriptions: Shares
}

/** What the server knows of an operation. Callers that it does not name are one caller. */
export interface ServerContext {
  subscriber?: Subscriber
}

export type Scope = ReturnType<typeof createScope>

type Query = <T>(work: (db: Database, deadline: number) => Promise<T>) => Promise<T>
type Load<Value> = (db: Database, keys: string[]) => Promise<(Value | Error)[]>

interface BacklinkLoaders {
  page: DataLoader<string, Page<string>>
  count: DataLoader<string, number>
}

/** Of the pool's ten connections, so that a flood of queries leaves the rest of the app some. */
const CONCURRENT_QUERIES = 4
/** Of records, handles or labels in one statement. */
const MAX_BATCH = 500

export function createContexts(deps: ScopeDependencies) {
  const limited = pLimit(CONCURRENT_QUERIES)
  const newScope = () => createScope(deps, limited)
  const subscriptions = createShares('subscriptions')
  return ({ subscriber = { address: 'unknown' } }: ServerContext): GraphqlContext => ({
    scope: newScope(),
    newScope,
    subscriber,
    subscriptions,
  })
}

function createScope(deps: ScopeDependencies, limited: <T>(work: () => Promise<T>) => Promise<T>) {
  const { answerBytes, readBytes } = LIMITS.graphql
  const seconds = secondsAllowed(deps.db)
  const deadline = Date.now() + seconds * 1000
  const tooSlow = () => clientError('LimitExceeded', `A query may take at most ${seconds} seconds.`)
  let [spent, read] = [0, 0]

  const timed: Query = async (work) => {
    const left = deadline - Date.now()
    if (left <= 0) throw tooSlow()
    // It has no timers, so each read minds the deadline itself.
    if (isEmbedded(deps.db)) return work(deps.db, deadline)
    const reading = deps.db.transaction().execute(async (tx) => {
      await sql`set local statement_timeout = ${sql.lit(left)}`.execute(tx)
      return work(tx, deadline)
    })
    return reading.catch((error: unknown) => {
      throw isCanceled(error) ? tooSlow() : error
    })
  }

  const query: Query = (work) =>
    withDatabase(() => limited(() => timed(work))).catch((error: unknown) => {
      if (!isExpected(error)) throw error
      if (hasCode(error, 'QueryTooSlow')) throw tooSlow()
      const { body } = describeError(error, 'en')
      throw clientError(body.error, body.message)
    })

  const batched = <Value>(load: Load<Value>) =>
    new DataLoader<string, Value>((keys) => query((db) => load(db, [...keys])), {
      maxBatchSize: MAX_BATCH,
    })

  /** For a lookup by key, which a batch's size keeps short. */
  const byKey = <Value>(load: Load<Value>) =>
    batched((db, keys) => inTurn(db, deadline, () => load(db, keys)))

  /** A small answer can still name gigabytes of records. The first of them too many is the one error. */
  const records = batched<IndexedRecord | undefined>(async (db, uris) => {
    const bytes = await inTurn(db, deadline, () => countBytes(db, uris))
    const hadRoom = read <= readBytes
    if ((read += bytes) <= readBytes) return readRecords(db, uris, deadline, bytes)
    const reason = `A query may read at most ${readBytes / 2 ** 20} MB of records.`
    return uris.map((_uri, at) =>
      hadRoom && at === 0 ? clientError('LimitExceeded', reason) : undefined,
    )
  })

  const backlinks = new Map<string, BacklinkLoaders>()

  const backings = new Map<string, DataLoader<string, Backing>>()
  /** All the subjects that are asked for with the same window share this. */
  function backing(window: BackingWindow): DataLoader<string, Backing> {
    const key = JSON.stringify(window)
    const loader =
      backings.get(key) ??
      new DataLoader<string, Backing>(
        (subjects) => query((db) => findBacking({ ...deps, db }, subjects, window)),
        // The embedded database cannot be stopped within one subject, and so takes each in a turn of its own.
        { maxBatchSize: isEmbedded(deps.db) ? 1 : MAX_BATCH },
      )
    backings.set(key, loader)
    return loader
  }

  return {
    query,
    changes: deps.changes,
    labelers: deps.config.index.labelers,
    records,
    withRecords: (page: Page<string>) =>
      withRecords(page, (uris) => Promise.all(uris.map((uri) => records.load(uri)))),
    handles: byKey(findHandles),
    backing,
    statuses: batched((db, uris) => findStatuses({ ...deps, db }, uris)),
    placesAndTopics: new DataLoader<string, PlacesAndTopics>((subjects) =>
      Promise.all(
        subjects.map(async (subject) => {
          const { gathered } = await backing({ size: 0 }).load(subject)
          return query((db) =>
            inTurn(db, deadline, () =>
              findPlacesAndTopics({ ...deps, db }, [subject, ...gathered]),
            ),
          )
        }),
      ),
    ),
    labels: byKey(async (db, subjects) => {
      const found = Map.groupBy(await findLabels({ ...deps, db }, subjects), ({ uri }) => uri)
      return subjects.map((subject) => found.get(subject) ?? [])
    }),

    /** All the records whose backlinks are asked for with the same `args` share these two. */
    backlinks(args: object, filter: RecordFilter, window: Window): BacklinkLoaders {
      const key = JSON.stringify(args)
      const loaders = backlinks.get(key) ?? {
        page: batched((db, targets) => findBacklinks(db, targets, filter, window, deadline)),
        count: batched((db, targets) => countBacklinks(db, targets, filter, deadline)),
      }
      backlinks.set(key, loaders)
      return loaders
    },

    /**
     * Passes a value on while the answer has room. Records can refer to each other in lists and in
     * circles, so no reading of the query alone bounds it. The first value too many is the one error.
     */
    admit<Value>(value: Value, bytes: number): Value | null {
      if (spent > answerBytes) return null
      if ((spent += bytes) <= answerBytes) return value
      throw clientError('LimitExceeded', `An answer may hold at most ${answerBytes / 2 ** 20} MB.`)
    },

    get isFull(): boolean {
      return spent > answerBytes || read > readBytes
    },
  }
}
