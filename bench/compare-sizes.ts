import { race } from './race.ts'

const ROUNDS = { warmUp: 200, timed: 1000 }

/**
 * Times each named query on a small and on a large database. A query is given the round's number. It
 * answers with a page of `pageSize`, or with `true` if it has checked its own answer.
 */
export async function compareSizes(
  sizes,
  { label, pageSize = undefined, target = undefined, rounds = ROUNDS },
) {
  const isWhole = (answer) => (pageSize ? answer.length === pageSize : answer === true)
  const numbers = Array.from({ length: rounds.warmUp + rounds.timed }, (_round, at) => at)
  const rows = []
  for (const name of Object.keys(sizes[0])) {
    const ways = sizes.map((pages) => async (round) => isWhole(await pages[name](round)))
    const [small, large] = await race(ways, numbers, rounds.warmUp)
    rows.push({
      name: `${name}, ${label}`,
      figure: `${(large / small).toFixed(2)}× (${large.toFixed(2)} ms to ${small.toFixed(2)} ms)`,
      target: target && `${target}×`,
      isMet: large / small <= target,
    })
  }
  return rows
}
