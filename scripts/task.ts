import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { constants, setPriority } from 'node:os'
import { StartupError } from '#lib/platform/startup-error.ts'

const interruption = new AbortController()

/** Aborts on Ctrl-C, so that a task can stop what it started. */
export const interrupted = interruption.signal

export async function untilInterrupted(): Promise<void> {
  if (!interrupted.aborted) await once(interrupted, 'abort')
}

/** Turns a failure that has an explanation into just that. */
export function explain(error: unknown): unknown {
  if (error instanceof StartupError) return error.explain()
  const isUsage =
    error instanceof Error && 'code' in error && String(error.code).startsWith('ERR_PARSE_ARGS')
  return isUsage ? error.message : error
}

/** Runs a task to its end, and exits. */
export async function runTask(task: () => Promise<void>): Promise<never> {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => interruption.abort())
  }
  try {
    await task()
    process.exit()
  } catch (error) {
    if (interrupted.aborted) process.exit(130)
    console.error(explain(error))
    process.exit(1)
  }
}

export interface RunOptions {
  env?: Record<string, string>
  /** Has it use only the processor time that nothing else wants. */
  isYielding?: boolean
  /** What Ctrl-C sends it. */
  stopSignal?: NodeJS.Signals
}

/** Runs a program in this terminal, and throws unless it succeeds. */
export async function run(
  command: string,
  args: string[],
  { env, isYielding, stopSignal = 'SIGINT' }: RunOptions = {},
): Promise<void> {
  interrupted.throwIfAborted()
  const child = spawn(command, args, { stdio: 'inherit', env: { ...process.env, ...env } })
  if (isYielding && child.pid) setPriority(child.pid, constants.priority.PRIORITY_LOW)
  const stop = () => child.kill(stopSignal)
  interrupted.addEventListener('abort', stop)
  const [code] = (await once(child, 'exit')) as [number | null]
  interrupted.removeEventListener('abort', stop)
  if (code !== 0) {
    throw new StartupError(
      `Failed: ${[command, ...args].join(' ').replace(process.execPath, 'node')}`,
    )
  }
}

export function runNode(args: string[], options?: RunOptions): Promise<void> {
  return run(process.execPath, args, options)
}
