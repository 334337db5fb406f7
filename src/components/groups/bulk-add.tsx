'use client'

import { useState } from 'react'
import { groupBy } from '#lib/core/encoding/group-by.ts'
import { FailureNotice } from '../forms/failure-notice.tsx'
import { FileButton } from '../forms/file-button.tsx'
import { useAction } from '../forms/use-action.ts'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { useHydrated } from '../ui/use-hydrated.ts'
import { VerdictLine } from '../ui/verdict.tsx'
import type { AddingProps } from './add-member-form.tsx'
import { isAddable, useBulkAdd, type BulkRow } from './use-bulk-add.ts'

/** One byte over the list's limit is enough for it to be refused. */
const READ_BYTES = 1024 * 1024 + 1
const VERDICTS = {
  checking: 'unchecked',
  ready: 'unchecked',
  added: 'valid',
  skipped: 'invalid',
  failed: 'invalid',
} as const

export function BulkAdd(props: AddingProps) {
  const { labels } = props
  const action = useAction()
  const { rows, preview, addAll, clear } = useBulkAdd(props)
  const [text, setText] = useState('')
  const addable = rows?.filter(isAddable).length ?? 0

  return (
    <>
      <form onSubmit={action.submit(() => preview(text))}>
        <fieldset disabled={!useHydrated()} className="grid min-w-0 grid-cols-1 gap-3">
          <Field label={labels.list} hint={labels.listHint}>
            {(control) => (
              <textarea
                {...control}
                rows={4}
                spellCheck={false}
                autoCapitalize="none"
                readOnly={action.isBusy}
                value={text}
                onChange={({ target }) => {
                  setText(target.value)
                  clear()
                }}
              />
            )}
          </Field>
          <div className="flex flex-wrap gap-2">
            <Button type="submit">{labels.preview}</Button>
            <FileButton
              label={labels.file}
              accept=".csv,.tsv,.txt,text/*"
              onFile={(file) =>
                action.run(async () =>
                  preview(new Uint8Array(await file.slice(0, READ_BYTES).arrayBuffer())),
                )
              }
            />
          </div>
        </fieldset>
      </form>
      {rows && <Table labels={labels} rows={rows} />}
      <FailureNotice failure={action.failure} />
      {rows && (
        <div className="flex flex-wrap items-center gap-x-4 gap-y-2 pb-1">
          <Button
            look="primary"
            disabled={addable === 0 && !action.isBusy}
            isBusy={action.isBusy}
            onClick={() => action.run(addAll)}
          >
            {labels.addAll} ({addable})
          </Button>
          <p role="status" className="text-small text-muted">
            {[...groupBy(rows, ({ state }) => state)]
              .map(([state, some]) => `${labels.states[state]} (${some.length})`)
              .join(' · ')}
          </p>
        </div>
      )}
    </>
  )
}

function Table({ labels, rows }: Pick<AddingProps, 'labels'> & { rows: BulkRow[] }) {
  return (
    <div
      role="region"
      tabIndex={0}
      aria-label={labels.preview}
      className="max-h-96 overflow-y-auto rounded-md border border-line"
    >
      <table className="w-full table-fixed text-left **:[td,th]:px-3 **:[td,th]:py-1.5 **:[td,th]:align-top">
        <thead className="bg-sunken text-small text-muted">
          <tr>
            <th className="font-medium">{labels.account}</th>
            <th className="w-22 font-medium">{labels.role}</th>
            <th className="font-medium">{labels.result}</th>
          </tr>
        </thead>
        <tbody className="divide-y divide-line">
          {rows.map(({ text, actor, role, state, message }, index) => (
            <tr key={index}>
              <td className="wrap-anywhere">
                <bdi>{actor ?? text.slice(0, 200)}</bdi>
              </td>
              <td>{role && labels.roles[role]}</td>
              <td className="wrap-anywhere">
                {VERDICTS[state] === 'unchecked' ? (
                  labels.states[state]
                ) : (
                  <VerdictLine
                    verdict={VERDICTS[state]}
                    word={labels.states[state]}
                    reason={message}
                  />
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  )
}
