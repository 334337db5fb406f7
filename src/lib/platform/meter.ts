import { AsyncLocalStorage } from 'node:async_hooks'
import { finishAfterResponse } from './after-response.ts'

/** Takes `cost` lookups from a caller's allowance, and throws `RateLimited` once that is spent. */
export type Charge = (cost: number) => Promise<void>

/**
 * Weighs a request by what it makes Signet ask of others. The clients count for themselves, so no
 * feature has to remember to, and an answer from a cache costs nothing.
 */
export interface Meter {
  /** Runs `work`, and charges its outside calls to `usage`. Calls after its end are free. */
  run<T>(usage: MeteredRequest, work: () => T | Promise<T>): Promise<T>
  /** For work that the current request starts and may stop waiting for. It pays for all of it. */
  chargeToEnd<T>(work: () => Promise<T>): Promise<T>
  /** Never refuses: the request may be a token refresh, or a read that other callers share. */
  countRequest(): void
  /** A call to a chain runs code on a node that the operator may pay for, so it waits to be allowed. */
  countChainCall(): Promise<void>
}

/** What one request has cost so far, and who pays for it. */
export interface MeteredRequest {
  requests: number
  charge: Charge
}

const REQUESTS_PER_LOOKUP = 10

export function createMeter(): Meter {
  const current = new AsyncLocalStorage<{ usage: MeteredRequest | undefined }>()

  async function run<T>(usage: MeteredRequest | undefined, work: () => T | Promise<T>): Promise<T> {
    // Timers and workers that `work` starts keep this store, long after it has ended.
    const store = { usage }
    try {
      return await current.run(store, work)
    } finally {
      store.usage = undefined
    }
  }

  return {
    run,
    chargeToEnd: (work) => run(current.getStore()?.usage, work),
    countRequest() {
      const usage = current.getStore()?.usage
      if (usage && ++usage.requests % REQUESTS_PER_LOOKUP === 0) {
        finishAfterResponse(usage.charge(1))
      }
    },
    countChainCall: async () => current.getStore()?.usage?.charge(1),
  }
}
