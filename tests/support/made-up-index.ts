import { apply as applyTo, store } from './index-writes.ts'
import { LABELER } from './privacy.ts'

/** Writes to an index as a stream would. `opened` gives what `openServices` did. */
export function feedIndex(opened) {
  let labels = 0
  const apply = (change) => applyTo(opened().deps, change)
  return {
    /** Takes in events of `streams.ts`, and gives the first. */
    take: async (...events) => (await store({ ...opened(), db: opened().deps.db }, ...events))[0],
    setStatus: (did, status) => apply({ kind: 'account', did, status }),
    label(uri, more = {}) {
      const cts = new Date(Date.now() + labels++)
      return apply({
        kind: 'label',
        label: { uri, val: '!takedown', src: LABELER, neg: false, cts, ...more },
      })
    },
  }
}
