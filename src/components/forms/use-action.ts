import { useRef, useState, type SubmitEvent } from 'react'
import { useCommonLabels } from '../ui/common-labels.tsx'
import { ApiError, PROXY_LIMIT, UNREACHABLE } from './api.ts'

export type FormSubmit = SubmitEvent<HTMLFormElement>
export type Failure = Pick<ApiError, 'code' | 'message' | 'issues'>

/**
 * Runs one piece of work at a time, and keeps how it failed. `wording` replaces the message for
 * the codes it names: a PDS words its refusals in English, and for programmers.
 */
export function useAction(wording: Record<string, string> = {}) {
  const labels = useCommonLabels()
  const isRunning = useRef(false)
  const [isBusy, setIsBusy] = useState(false)
  const [failure, setFailure] = useState<Failure>()

  function describe(error: unknown): Failure {
    if (!(error instanceof ApiError)) {
      // The library's own refusals have a code too.
      const code = error instanceof Error && 'code' in error ? String(error.code) : ''
      if (wording[code]) return { code, message: wording[code], issues: [] }
      console.error(error)
      return { code: 'InternalError', message: labels.unexpected, issues: [] }
    }
    const { code, issues } = error
    const unworded = { [UNREACHABLE]: labels.unreachable, [PROXY_LIMIT]: labels.proxyLimit }[code]
    return { code, message: wording[code] ?? unworded ?? error.message, issues }
  }

  function run(work: () => Promise<void>): void {
    if (isRunning.current) return
    isRunning.current = true
    setIsBusy(true)
    setFailure(undefined)
    void work()
      .catch((error: unknown) => setFailure(describe(error)))
      .finally(() => {
        isRunning.current = false
        setIsBusy(false)
      })
  }

  return {
    isBusy,
    failure,
    run,
    /** An `onSubmit` that runs `work` in place of the browser's own submission. */
    submit: (work: (event: FormSubmit) => Promise<void>) => (event: FormSubmit) => {
      event.preventDefault()
      run(() => work(event))
    },
    clear: () => setFailure(undefined),
  }
}
