'use client'

import { lazy, Suspense, useState, type DragEvent, type ReactNode } from 'react'
import type { Messages } from '#lib/platform/i18n/catalogs.ts'
import { FileButton } from '../forms/file-button.tsx'
import { useAction, type FormSubmit } from '../forms/use-action.ts'
import { Button } from '../ui/button.tsx'
import { Field, FieldError } from '../ui/field.tsx'
import type { ReportLabels } from './report-view.tsx'
import type { Checked, LocalNetwork } from './run-check.ts'

const Result = lazy(() => import('./result.tsx'))

export type VerifyLabels = Messages['verify']['form'] & {
  report: ReportLabels
  refusals: Record<string, string>
}

interface Props {
  labels: VerifyLabels
  network: LocalNetwork
  initial: { uri?: string; issuer?: string }
  /** The server's own report on `initial`, which stands until another check is run. */
  children: ReactNode
}

/** With scripts off it is a GET form for AT-URIs. All that checking takes is loaded on first use. */
export function VerifyForm({ labels, network, initial, children }: Props) {
  const action = useAction(labels.refusals)
  const [result, setResult] = useState<{ checked?: Checked; isLocal?: boolean }>()

  async function check({ currentTarget: form, nativeEvent }: FormSubmit) {
    const field = (name: string) => (form.elements.namedItem(name) as HTMLInputElement).value
    const typed = { subject: field('uri'), repo: field('repo'), issuer: field('issuer') }
    const isLocal = !!nativeEvent.submitter?.dataset.local
    setResult({ isLocal })
    const { checkInBrowser, checkOnServer } = await import('./run-check.ts')
    setResult({
      isLocal,
      checked: await (isLocal ? checkInBrowser(typed, network) : checkOnServer(typed)),
    })
  }

  function load(file: File | undefined) {
    const box = document.querySelector('textarea')
    if (!file || !box) return
    action.run(async () => {
      setResult({})
      box.value = await (await import('./run-check.ts')).readDropped(file)
    })
  }

  function drop(event: DragEvent) {
    if (event.dataTransfer.files.length > 0) event.preventDefault()
    load(event.dataTransfer.files[0])
  }

  const plain = { autoCapitalize: 'none', spellCheck: false }
  return (
    <>
      <form
        action="/verify"
        onSubmit={action.submit(check)}
        onInput={() => setResult({})}
        onDragOver={(event) => event.preventDefault()}
        onDrop={drop}
        className="card grid grid-cols-1 gap-4 p-4 sm:p-5"
      >
        <Field label={labels.subject} hint={labels.subjectHint}>
          {(control) => (
            <textarea
              {...control}
              {...plain}
              name="uri"
              rows={4}
              required
              defaultValue={initial.uri}
              placeholder="at://…"
            />
          )}
        </Field>
        <div className="grid items-start gap-4 sm:grid-cols-2">
          <Field label={labels.repo} hint={labels.repoHint}>
            {(control) => <input {...control} {...plain} name="repo" />}
          </Field>
          <Field label={labels.issuer} hint={labels.issuerHint}>
            {(control) => (
              <input {...control} {...plain} name="issuer" defaultValue={initial.issuer} />
            )}
          </Field>
        </div>
        {action.failure && <FieldError>{action.failure.message}</FieldError>}
        <div className="flex flex-wrap gap-2">
          <Button type="submit" look="primary" isBusy={action.isBusy && !result?.isLocal}>
            {labels.check}
          </Button>
          <span className="contents noscript:hidden">
            <Button type="submit" needsScripts data-local isBusy={action.isBusy && result?.isLocal}>
              {labels.checkLocally}
            </Button>
            <FileButton label={labels.file} onFile={load} />
          </span>
        </div>
      </form>
      <div aria-live="polite" className="grid grid-cols-1 gap-5 empty:hidden">
        {result
          ? result.checked && (
              <Suspense>
                <Result labels={labels} {...result.checked} isLocal={result.isLocal} />
              </Suspense>
            )
          : children}
      </div>
    </>
  )
}
