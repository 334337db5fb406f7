import { setTimeout as sleep } from 'node:timers/promises'
import { withDeadline } from '#lib/platform/deadline.ts'
import { observeRefresh } from '#lib/platform/diagnostics.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { acquireLock, keepExtending } from '#lib/platform/kv/lock.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'
import type { Log } from '#lib/platform/log.ts'
import type { Grant, GrantStore } from './grants.ts'
import type { Issuer } from './issuer.ts'

export interface Refresher {
  /** Gives the grant with a newer token than `stale` has, or throws `SessionExpired`. */
  refresh(stale: Grant): Promise<Grant>
  /** Waits for the refreshes under way. A process that exits during one loses that session. */
  settle(): Promise<void>
}

interface Dependencies {
  kv: KeyValueStore
  grants: GrantStore
  issuer: Issuer
  log: Log
}

/** Its holder keeps extending it. It is long so that it also outlasts an outage of the store. */
const LOCK = { leaseMs: 120_000, waitMs: 15_000 }
const EXTEND_MS = 10_000
const CALLER_TIMEOUT_MS = 20_000
const SAVE_RETRY = { everyMs: 200, forMs: 10 * 60_000 }

/**
 * A refresh token works once, and a second use makes the PDS delete the whole grant. So one process
 * refreshes, under a lock, and the others read its result.
 * @see https://atproto.com/specs/oauth#tokens-and-session-lifetime
 */
export function createRefresher({ kv, grants, issuer, log }: Dependencies): Refresher {
  const underWay = new Map<string, Promise<Grant>>()

  async function refreshUnderLock(stale: Grant): Promise<Grant> {
    const lease = await acquireLock(kv, `refresh:${stale.id}`, LOCK)
    if (!lease) throw new SignetError('SessionBusy')
    const stopExtending = keepExtending(lease, EXTEND_MS)
    try {
      const stored = await grants.get(stale.id)
      if (!stored) throw new SignetError('SessionExpired')
      const isRefreshed = stored.tokenSet.access_token !== stale.tokenSet.access_token
      return isRefreshed ? stored : await renew(stored)
    } finally {
      stopExtending()
      // Left in place, the lock would hold up this session for the rest of its lease.
      await persistently(() => lease.release()).catch((error: unknown) => {
        log.warn({ error }, 'refresh lock not released')
      })
    }
  }

  async function renew(grant: Grant): Promise<Grant> {
    const did = grant.tokenSet.sub
    const renewal = await issuer.renew(grant)
    if ('ended' in renewal) {
      await grants.remove(grant)
      log.info({ did, reason: renewal.ended }, 'session ended')
      throw new SignetError('SessionExpired', { reason: renewal.ended })
    }
    // The old refresh token is spent: until this is saved, the session exists only here.
    if (await persistently(() => grants.replace(renewal.grant))) return renewal.grant

    await issuer.revoke(renewal.grant)
    throw new SignetError('SessionExpired')
  }

  const busy = () => new SignetError('SessionBusy')
  return {
    refresh(stale) {
      let refresh = underWay.get(stale.id)
      if (!refresh) {
        refresh = observeRefresh(refreshUnderLock(stale)).finally(() => underWay.delete(stale.id))
        underWay.set(stale.id, refresh)
      }
      return withDeadline(refresh, CALLER_TIMEOUT_MS, busy)
    },
    async settle() {
      await withDeadline(Promise.allSettled(underWay.values()), CALLER_TIMEOUT_MS, busy).catch(
        () => {
          log.warn({ count: underWay.size }, 'refreshes abandoned')
        },
      )
    },
  }
}

/** Tries a write again and again while the store is down. */
async function persistently<T>(write: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + SAVE_RETRY.forMs
  for (;;) {
    try {
      return await write()
    } catch (error) {
      if (Date.now() > deadline) throw error
      await sleep(SAVE_RETRY.everyMs, undefined, { ref: false })
    }
  }
}
