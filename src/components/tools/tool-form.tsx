'use client'

import { lazy, Suspense, useState, type ReactNode } from 'react'
import type { Messages } from '#lib/platform/i18n/catalogs.ts'
import { useAction, type FormSubmit } from '../forms/use-action.ts'
import { Button } from '../ui/button.tsx'
import { FieldError } from '../ui/field.tsx'
import { useHydrated } from '../ui/use-hydrated.ts'
import type { ToolName, ToolOutput } from './run-tool.ts'

const Output = lazy(() => import('./tool-output.tsx'))

export type ToolLabels = Messages['tools']['form'] & {
  refusals: Record<string, string>
  backup: Messages['keyFile']['form']
}

interface Props {
  tool: ToolName
  labels: ToolLabels
  /** The fields. They are disabled until scripts run, so a browser can never submit them itself. */
  children: ReactNode
}

export function ToolForm({ tool, labels, children }: Props) {
  const action = useAction(labels.refusals)
  const [output, setOutput] = useState<ToolOutput>()

  async function run({ currentTarget }: FormSubmit) {
    const fields = new FormData(currentTarget)
    setOutput(undefined)
    setOutput(await (await import('./run-tool.ts')).runTool(tool, fields))
  }

  return (
    <>
      <form method="dialog" onSubmit={action.submit(run)}>
        <fieldset disabled={!useHydrated()} className="grid min-w-0 grid-cols-1 gap-4">
          {children}
          {action.failure && <FieldError>{action.failure.message}</FieldError>}
          <Button type="submit" isBusy={action.isBusy} className="justify-self-start">
            {labels.run[tool]}
          </Button>
        </fieldset>
      </form>
      {output && (
        <Suspense>
          <Output labels={labels} output={output} />
        </Suspense>
      )}
    </>
  )
}
