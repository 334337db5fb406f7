import type { IncomingHttpHeaders } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { LRUCache } from 'lru-cache'
import { SignetError } from '../../errors.ts'
import type { KeyValueStore } from '../../kv/store.ts'
import type { Log } from '../../log.ts'
import { kindOf, learn, renew, type Allowance, type CallKind } from './allowance.ts'
import { createLedger } from './ledger.ts'
import { claimOf, waitFor, type Claim, type Priority } from './priority.ts'
import { readRateLimit } from './reading.ts'

/** Shares out what each host allows this deployment's address, as the host's own answers tell it. */
export interface HostBudget {
  /**
   * Lets a call go, or throws `HostBudgetSpent`. Only bulk work is made to wait, since a person
   * would sooner be told. Gives nothing for a call that the allowance does not cover.
   */
  admit(url: URL, method: string, hasToken: boolean): Promise<Settle | undefined>
}

/** To be called once, with the answer if there was one. */
export type Settle = (answer?: { statusCode: number; headers: IncomingHttpHeaders }) => void

interface Host {
  allowance?: Allowance
  underWay: number
  waiting: number
}

const MAX_HOSTS = 5000
/** Past this, bulk work is refused too, and comes back by its own schedule. */
const LONGEST_WAIT_MS = 5000

export function createHostBudget(kv: KeyValueStore, log: Log): HostBudget {
  const hosts = new LRUCache<string, Host>({ max: MAX_HOSTS })
  const ledger = createLedger(kv, log)
  const logged = new WeakMap<Allowance, Set<Priority>>()

  function hostAt(origin: string): Host {
    const known = hosts.get(origin)
    if (known) return known
    const host = { underWay: 0, waiting: 0 }
    hosts.set(origin, host)
    return host
  }

  /** Zero lets the call go. A wait that is longer than `patienceMs` throws. */
  function judge(url: URL, host: Host, claim: Claim, { queued = 0, patienceMs = 0 } = {}): number {
    const now = Date.now()
    const allowance = (host.allowance = renew(host.allowance, now))
    if (!allowance) return 0
    const { priority } = claim
    const spent = ledger.spent(url.origin, allowance, claim)
    const waitMs = waitFor(allowance, { priority, spent, ahead: host.underWay + queued }, now)
    if (waitMs <= Math.max(0, patienceMs)) return waitMs

    const seconds = Math.ceil(waitMs / 1000)
    const refused = logged.get(allowance) ?? new Set()
    if (!refused.has(priority)) {
      const { limit, remaining } = allowance
      log.warn({ host: url.host, priority, did: didOf(claim), remaining, limit }, 'calls held back')
      logged.set(allowance, refused.add(priority))
    }
    const headers = { 'retry-after': String(seconds) }
    throw new SignetError('HostBudgetSpent', { host: url.host, seconds }, { headers })
  }

  async function takeTurn(url: URL, host: Host, claim: Claim): Promise<void> {
    if (!host.allowance || host.allowance.resetAt <= Date.now() || host.allowance.isAssumed) {
      const reading = await ledger.recall(url.origin)
      if (reading && reading.resetAt > Date.now()) {
        host.allowance = learn(renew(host.allowance, Date.now()), reading, 'publicQuery')
      }
    }
    const deadline = Date.now() + LONGEST_WAIT_MS
    // A call that has waited keeps its place, ahead of those that came after it.
    for (let queued = host.waiting; ; queued = 0) {
      const waitMs = judge(url, host, claim, { queued, patienceMs: deadline - Date.now() })
      // Counted before the next caller is judged, which would be sooner than this one returns.
      if (waitMs === 0) return void host.underWay++
      host.waiting++
      await sleep(Math.ceil(waitMs))
      host.waiting--
    }
  }

  function settlerFor(origin: string, host: Host, kind: CallKind, claim: Claim): Settle {
    const before = host.allowance
    if (before) ledger.count(origin, before, claim)
    return (answer) => {
      host.underWay--
      if (!answer) return
      const now = Date.now()
      const reading = readRateLimit(answer.headers, now)
      if (!reading) {
        // The host has turned its limit off, or has exempted this address.
        if (answer.statusCode === 200 && host.allowance?.isAssumed) host.allowance = undefined
        return
      }
      const allowance = (host.allowance = learn(renew(host.allowance, now), reading, kind))
      if (!allowance) return
      if (!before) ledger.count(origin, allowance, claim)
      ledger.publish(origin, allowance)
    }
  }

  return {
    async admit(url, method, hasToken) {
      const kind = kindOf(url, method, hasToken)
      if (!kind) return undefined
      const host = hostAt(url.origin)
      const claim = claimOf(kind)
      if (claim.priority === 'bulk') await takeTurn(url, host, claim)
      else {
        judge(url, host, claim)
        host.underWay++
      }
      return settlerFor(url.origin, host, kind, claim)
    },
  }
}

/** Client addresses stay out of the log. */
function didOf({ spender }: Claim): string | undefined {
  return spender?.startsWith('did:') ? spender : undefined
}
