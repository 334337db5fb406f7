import { existsSync, mkdtempDisposableSync, readFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { NODE_FLAGS } from '../node-flags.ts'
import { explain, interrupted, run, type RunOptions } from '../task.ts'
import { OUTCOMES_VARIABLE, summarize, type Outcome } from './outcomes.ts'

/** A program that `npm test` or `npm run check` runs. */
export interface Step {
  name: string
  args: string[]
  /** A command that is given Node and `args` to run. */
  within?: [command: string, ...args: string[]]
}

/** Work that counts as one outcome. Its failure is printed, and does not stop other work. */
export async function attempt(name: string, work: Promise<void>): Promise<Outcome> {
  try {
    await work
    return { name, status: 'passed' }
  } catch (error) {
    if (!interrupted.aborted) console.error(explain(error))
    return { name, status: 'failed' }
  }
}

/** A test runner counts as its tests, and any other step as one. */
async function runStep({ name, args, within }: Step, options: RunOptions): Promise<Outcome[]> {
  using folder = mkdtempDisposableSync(join(tmpdir(), 'signet-'))
  const file = join(folder.path, 'outcomes.json')
  const env = { ...options.env, [OUTCOMES_VARIABLE]: file }
  const [command, ...rest] = [...(within ?? []), process.execPath, ...NODE_FLAGS, ...args]
  const whole = await attempt(name, run(command, rest, { ...options, env }))
  if (!existsSync(file)) return [whole]
  const tests = JSON.parse(readFileSync(file, 'utf8')) as Outcome[]
  // A runner also fails for what is no test's fault, such as an unhandled rejection.
  const isUnexplained =
    whole.status === 'failed' && tests.every(({ status }) => status !== 'failed')
  return isUnexplained ? [...tests, whole] : tests
}

export async function runInTurn(steps: Step[], options: RunOptions = {}): Promise<Outcome[]> {
  const outcomes: Outcome[] = []
  for (const step of steps) outcomes.push(...(await runStep(step, options)))
  return outcomes
}

export function skip(steps: Step[], reason: string): Outcome[] {
  return steps.map(({ name }) => ({ name, status: 'skipped', reason }))
}

/** Prints the summary, and has the task exit with 1 if anything failed. */
export function conclude(outcomes: Outcome[]): void {
  interrupted.throwIfAborted()
  console.log(`\n${summarize(outcomes)}`)
  if (outcomes.some(({ status }) => status === 'failed')) process.exitCode = 1
}
