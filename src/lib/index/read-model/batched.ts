import DataLoader from 'dataloader'
import { withDatabase } from '#lib/platform/db/outage.ts'

/**
 * Makes one query of all the calls in one turn of the event loop, so that a page's queries do not
 * grow with its rows. Nothing is kept from one batch to the next.
 */
export function batched<Key, Value>(load: (keys: readonly Key[]) => Promise<Value[]>) {
  const loader = new DataLoader<Key, Value>((keys) => withDatabase(() => load(keys)), {
    cache: false,
    maxBatchSize: 500,
    batchScheduleFn: (send) => setImmediate(send),
  })
  return (key: Key) => loader.load(key)
}
