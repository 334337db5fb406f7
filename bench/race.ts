import { interrupted } from '../scripts/task.ts'

/** The median time of each way over `inputs`. They take turns, so a busy machine slows both. */
export async function race(ways, inputs, warmUp) {
  const times = new Map(ways.map((way) => [way, []]))
  for (const [round, input] of inputs.entries()) {
    interrupted.throwIfAborted()
    for (const way of round % 2 ? ways : ways.toReversed()) {
      const start = performance.now()
      if (!(await way(input))) throw new Error(`A good input was refused in round ${round}`)
      if (round >= warmUp) times.get(way).push(performance.now() - start)
    }
  }
  return [...times.values()].map((list) => list.sort((a, b) => a - b)[list.length >> 1])
}
