import { race } from './race.ts'

const ROUNDS = { warmUp: 200, timed: 1000 }

/** Times each named query on a small and on a large database. Every answer must be a full page. */
export async function compareSizes(sizes, { label, pageSize, target }) {
  const rows = []
  for (const name of Object.keys(sizes[0])) {
    const ways = sizes.map((pages) => async () => (await pages[name]()).length === pageSize)
    const rounds = Array.from({ length: ROUNDS.warmUp + ROUNDS.timed })
    const [small, large] = await race(ways, rounds, ROUNDS.warmUp)
    rows.push({
      name: `${name}, ${label}`,
      figure: `${(large / small).toFixed(2)}× (${large.toFixed(2)} ms to ${small.toFixed(2)} ms)`,
      target: `${target}×`,
      isMet: large / small <= target,
    })
  }
  return rows
}
