import type { AtprotoDid } from '@atproto/did'
import { z } from 'zod'
import type { Database } from '#lib/platform/db/schema.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import { openSocket } from '#lib/platform/outbound/socket.ts'
import { accountEvent, type IndexEvent } from '../events.ts'
import { repoStatus, type HostParts } from '../host.ts'
import { findAccounts } from '../store/accounts.ts'
import { readFrame, readSignal, type Frame } from './frames.ts'
import { accountDid } from './json-events.ts'
import { nameOf } from './names.ts'
import { socketUrl, type Delivery, type Source } from './source.ts'
import type { CommitParts } from './verify-commit.ts'

export type FirehoseParts = CommitParts & HostParts & { db: Database }

const placeSchema = z.object({ seq: z.int().nonnegative(), time: z.string() })
const accountSchema = z.object({
  did: accountDid,
  active: z.boolean().optional(),
  status: z.string().optional(),
})

/** A relay's or a PDS's `subscribeRepos`. A record is taken only with its account's signature. */
export function firehoseSource(url: string, parts: FirehoseParts): Source {
  const isKnown = async (did: string) => (await findAccounts(parts.db, [did])).size > 0

  async function eventsIn({ type, body }: Frame): Promise<Omit<Delivery, 'cursor'>> {
    if (type === '#commit') return (await import('./verify-commit.ts')).verifyCommit(parts, body)
    const { did, active, status } = accountSchema.safeParse(body).data ?? {}
    if (!did) return { events: [] }
    const events: IndexEvent[] = []
    if (type === '#identity') {
      parts.directory.forget(did)
      events.push({ kind: 'identity', did })
    } else if (type === '#sync' && (await isKnown(did))) {
      events.push({ kind: 'gap', did })
    } else if (type === '#account' && active !== undefined && !(await hasMoved(did, status))) {
      events.push(accountEvent(did, active, status))
    }
    return { events }
  }

  /** The host that an account has left calls it deactivated, and later deleted. */
  async function hasMoved(did: AtprotoDid, status: string | undefined): Promise<boolean> {
    if ((status !== 'deactivated' && status !== 'deleted') || !(await isKnown(did))) return false
    parts.directory.forget(did)
    return (await unlessSlowOrDown(repoStatus(parts, did), 5000))?.active ?? false
  }

  return {
    name: nameOf('firehose', url),
    async *read({ cursor, signal, onOpen }) {
      const address = socketUrl(url, '/xrpc/com.atproto.sync.subscribeRepos')
      if (cursor !== undefined) address.searchParams.set('cursor', String(cursor))
      using socket = await openSocket(address, { signal })
      onOpen()
      for await (const data of socket.messages) {
        const frame = readFrame(data)
        const signalled = readSignal(frame)
        if (signalled) {
          const hasLostEvents = frame?.type === '#info' || signalled.cursor === null
          yield { ...signalled, events: hasLostEvents ? [{ kind: 'gap' }] : [] }
        }
        const place = placeSchema.safeParse(frame?.body).data
        if (!frame || !place) continue
        const delivery = await eventsIn(frame)
        yield { ...delivery, cursor: place.seq, at: Date.parse(place.time), bytes: data.length }
      }
    },
  }
}
