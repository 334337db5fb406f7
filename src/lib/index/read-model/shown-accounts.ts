import { AsyncLocalStorage } from 'node:async_hooks'

/** Finds out whose data went into a page, so that a copy of the page can be dropped when that changes. */
export interface ShownAccounts {
  /** Runs `work`, and adds to `dids` each account of which it reads anything from the read model. */
  track<T>(dids: Set<string>, work: () => T): T
  note(dids: Iterable<string>): void
}

export function createShownAccounts(): ShownAccounts {
  const current = new AsyncLocalStorage<Set<string>>()
  return {
    track: (dids, work) => current.run(dids, work),
    note(dids) {
      const shown = current.getStore()
      if (shown) for (const did of dids) shown.add(did)
    },
  }
}
