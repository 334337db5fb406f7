import { BLUESKY_PROFILE } from '#lib/network/lexicons/collections.ts'
import { causeChain } from '#lib/platform/errors.ts'
import { openSocket } from '#lib/platform/outbound/socket.ts'
import type { Catalog } from '../catalog.ts'
import { readJetstreamFrame, readJetstreamMessage } from './jetstream-messages.ts'
import { MAX_JSON_MESSAGE_BYTES } from './json-events.ts'
import { nameOf } from './names.ts'
import { afterLostStretch, checkResumption, LOST_STRETCH } from './resume.ts'
import { socketUrl, type Delivery, type Source } from './source.ts'

const NEWER_WIRE = '/xrpc/network.bsky.jetstream.subscribeEvents'
/**
 * A cursor from this value up is a time in microseconds, and one below it a sequence number.
 * @see https://github.com/bluesky-social/jetstream/blob/280e8908e61566729b2e6445b9f1aeb4477063f3/internal/subscribe/cursor.go
 */
const EARLIEST_TIME = 1e15
/** Instances stamp events by their own clocks, and one address may lead to several. */
const REWIND_MICROSECONDS = 5_000_000
const CLOCK_SKEW_MS = 60_000
/** What an instance keeps by default. One that keeps less is found out by its first event. */
const KEPT_MS = 36 * 60 * 60_000
/** It answers 400 to more. */
const MAX_COLLECTIONS = 100

const isTime = (cursor: number) => cursor >= EARLIEST_TIME

/** Jetstream strips the signatures, so its operator is trusted for what each repo holds. */
export function jetstreamSource(url: string, { patterns }: Catalog): Source {
  const base = socketUrl(url, '/subscribe')
  const isNewer = base.pathname.endsWith(NEWER_WIRE)
  const readMessage = isNewer ? readJetstreamFrame : readJetstreamMessage
  const filter = isNewer ? 'collections' : 'wantedCollections'
  const wanted = widenToFit([...base.searchParams.getAll(filter), ...patterns, BLUESKY_PROFILE])
  base.searchParams.delete(filter)
  for (const pattern of wanted) base.searchParams.append(filter, pattern)

  async function connect(cursor: number | undefined, signal: AbortSignal) {
    const address = new URL(base)
    if (cursor !== undefined) address.searchParams.set('cursor', String(cursor))
    try {
      return await openSocket(address, { signal, maxBytes: MAX_JSON_MESSAGE_BYTES })
    } catch (error) {
      // `CursorTooOld` refuses a number, but a time that is too old starts at the oldest event.
      const asked = Number(address.searchParams.get('cursor') ?? EARLIEST_TIME)
      if (!isNewer || isTime(asked) || !isBadRequest(error)) throw error
      return connect(EARLIEST_TIME, signal)
    }
  }

  return {
    name: nameOf('jetstream', url),
    async *read({ cursor, currentAt, signal, onOpen }) {
      const isAtTime = cursor !== undefined && isTime(cursor)
      using socket = await connect(isAtTime ? cursor - REWIND_MICROSECONDS : cursor, signal)
      onOpen(socket)
      const lastAt = isAtTime ? cursor / 1000 : currentAt
      if (lastAt !== undefined && lastAt < Date.now() - KEPT_MS) yield LOST_STRETCH
      let resumedAt = cursor
      for await (const data of socket.messages) {
        const delivery = readMessage(data)
        yield resumedAt === undefined ? delivery : checkFirst(delivery, resumedAt, lastAt)
        if (delivery.cursor !== undefined) resumedAt = undefined
      }
    },
  }
}

function checkFirst(first: Delivery, cursor: number, lastAt = Infinity): Delivery {
  const { cursor: next, at = 0 } = first
  if (typeof next !== 'number') return first
  if (isTime(cursor)) {
    // The replay begins before the cursor, unless the host has nothing that old.
    return { ...(at > lastAt ? afterLostStretch(first) : first), isRenumbered: !isTime(next) }
  }
  // Another instance behind the same address has given this number to a later event.
  if (next === cursor && at > lastAt + CLOCK_SKEW_MS) return afterLostStretch(first)
  return checkResumption(cursor, first)
}

const isBadRequest = (error: unknown) =>
  causeChain(error).some(({ message }) => message.endsWith('server response: 400'))

/** Puts ever shorter `prefix.*` patterns in the place of names. None at all asks for everything. */
function widenToFit(patterns: string[]): string[] {
  const names = patterns.map((pattern) => pattern.split('.'))
  for (let depth = Math.max(...names.map(({ length }) => length)); depth >= 2; depth--) {
    const widened = new Set(
      names.map((name) => (name.length > depth ? [...name.slice(0, depth), '*'] : name).join('.')),
    )
    if (widened.size <= MAX_COLLECTIONS) return [...widened]
  }
  return []
}
