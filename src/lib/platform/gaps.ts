import { AsyncLocalStorage } from 'node:async_hooks'

export interface Gaps {
  hasGap: boolean
}

/** Next loads this module once per bundle, and all the copies must see one store. */
const slot = globalThis as { signetGaps?: AsyncLocalStorage<Gaps> }
const current = (slot.signetGaps ??= new AsyncLocalStorage())

/** Runs `work`, and sets `gaps.hasGap` if it goes on without something that it asked for. */
export const watchForGaps = <T>(gaps: Gaps, work: () => T): T => current.run(gaps, work)

/** Says that the page being drawn is good for this visit alone, so that no cache keeps it. */
export function noteGap(): void {
  const gaps = current.getStore()
  if (gaps) gaps.hasGap = true
}
