import { LRUCache } from 'lru-cache'
import pLimit from 'p-limit'
import { startTimeout } from '#lib/platform/deadline.ts'
import { digest } from '#lib/platform/tokens.ts'
import type { TaskWorker } from './worker/task-worker.ts'
import { runTask, type TaskOutcome, type Task } from './worker/tasks.ts'

/** What all the places and references of one page may cost together. */
export interface PageBudget {
  /** Gives `notChecked` once the page's time is spent. */
  run<Given extends Task>(task: Given): Promise<TaskOutcome<Given>>
  /** Whether the page has room for this much more text. Rendering it is the main thread's work. */
  admit(characters: number): boolean
}

export const PAGE_LIMITS = {
  /** In the worker or waiting for it. */
  workMs: 3000,
  shownCharacters: 4 * 1024 * 1024,
}

/** A shape this short takes less to read than to hand over, and is shown however busy the worker is. */
const SHORT_SHAPE = 2048

/** The shapes that were read in the worker, by a digest of their text and format. All pages share them. */
export const createShapeMemory = () =>
  new LRUCache<string, TaskOutcome>({
    maxSize: 16 * 1024 * 1024,
    sizeCalculation: (outcome) => JSON.stringify(outcome).length + 200,
    ttl: 10 * 60_000,
    ttlAutopurge: true,
  })

export function createPageBudget(
  worker: TaskWorker,
  limits = PAGE_LIMITS,
  memory = createShapeMemory(),
): PageBudget {
  // One at a time, so that pages take turns at the worker.
  const inTurn = pLimit(1)
  let { workMs, shownCharacters } = limits
  let warm: Promise<void> | undefined

  async function runInWorker<Given extends Task>(task: Given): Promise<TaskOutcome<Given>> {
    if (workMs <= 0) return { code: 'notChecked' }
    await (warm ??= worker.warmUp())
    const spent = new AbortController()
    const stopTimeout = startTimeout(workMs, () => spent.abort())
    const startedAt = performance.now()
    const outcome = await worker.run(task, spent.signal)
    stopTimeout()
    workMs = spent.signal.aborted ? 0 : workMs - (performance.now() - startedAt)
    return outcome
  }

  return {
    async run(task) {
      if (task.kind === 'check') return inTurn(() => runInWorker(task))
      if (task.text.length <= SHORT_SHAPE) return runTask(task)
      const key = `${task.kind} ${digest(JSON.stringify(task.format ?? null))} ${digest(task.text)}`
      const known = memory.get(key) as TaskOutcome<typeof task> | undefined
      const outcome = known ?? (await inTurn(() => runInWorker(task)))
      if (!known && 'result' in outcome) memory.set(key, outcome)
      return outcome
    },
    admit(characters) {
      if (characters > shownCharacters) return false
      shownCharacters -= characters
      return true
    },
  }
}
