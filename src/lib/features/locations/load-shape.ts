import type { ReadShape } from './blob-shapes.ts'
import type { Shape } from './geo/read-shape.ts'
import type { PageBudget } from './page-budget.ts'
import { problemOf, type Problem } from './problem.ts'
import type { Task } from './worker/tasks.ts'

export type ShapeOutcome =
  | { status: 'shown'; shape: Shape }
  | (Problem & { /** From the last good copy of an off-protocol record. */ shape?: Shape })

/** Reads a shape, and charges the page both for that and for showing it. */
export async function loadShape(
  budget: PageBudget,
  task: Exclude<Task, { kind: 'check' }>,
): Promise<ShapeOutcome> {
  return showShape(budget, await budget.run(task))
}

export function showShape(budget: PageBudget, outcome: ReadShape): ShapeOutcome {
  if ('code' in outcome) return problemOf(outcome.code)
  const hasRoom = budget.admit(JSON.stringify(outcome.result).length)
  return hasRoom ? { status: 'shown', shape: outcome.result } : problemOf('notChecked')
}
