import { after } from 'next/server'

/** @see https://nextjs.org/docs/app/api-reference/functions/after */
export function keepAliveThroughNext(work: Promise<unknown>): void {
  try {
    after(work)
  } catch {
    // Next throws outside a request, as at start or in the indexer's jobs. No response ends those.
  }
}
