'use client'

import type { ReactNode } from 'react'
import { FailureNotice } from '../forms/failure-notice.tsx'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { Notice } from '../ui/notice.tsx'
import { Section } from '../ui/section.tsx'
import type { FileLabels } from './labels.ts'
import { RuleBuilder } from './rule-builder.tsx'
import type { Names } from './rule-draft.ts'
import { RuleTester } from './rule-tester.tsx'
import { useFileEditor, type EditedFile } from './use-file-editor.ts'

interface Props {
  file: EditedFile
  names: Names
  hasBroker: boolean
  limits: Record<'name' | 'description', number>
  labels: FileLabels
  /** What there is to say about the rule as it is saved. */
  cautions: ReactNode
}

export function FileEditor({ file, names, hasBroker, limits, labels, cautions }: Props) {
  const editor = useFileEditor(file, names, labels)
  const { fields, action, update } = editor
  const errorIn = (name: string) =>
    action.failure?.issues.find(({ path }) => path === name)?.message

  return (
    <>
      <form method="post" onSubmit={action.submit(editor.save)}>
        <fieldset disabled={!editor.isReady} className="grid min-w-0 grid-cols-1 gap-5">
          <Section title={labels.details} description={labels.detailsAbout}>
            <Field label={labels.name} hint={labels.nameHint} error={errorIn('name')}>
              {(control) => (
                <input
                  {...control}
                  required
                  dir="auto"
                  maxLength={limits.name}
                  value={fields.name}
                  onChange={({ target }) => update({ name: target.value })}
                />
              )}
            </Field>
            <Field label={labels.description} error={errorIn('description')}>
              {(control) => (
                <textarea
                  {...control}
                  dir="auto"
                  rows={3}
                  maxLength={limits.description}
                  value={fields.description}
                  onChange={({ target }) => update({ description: target.value })}
                />
              )}
            </Field>
          </Section>
          <Section title={labels.rule}>
            <RuleBuilder
              draft={fields.rule}
              labels={labels}
              hasBroker={hasBroker}
              onChange={editor.changeRule}
              onMode={editor.changeMode}
            />
            {!editor.isChanged && cautions}
          </Section>
          <FailureNotice failure={action.failure} />
          {editor.isSaved && <Notice tone="success">{labels.saved}</Notice>}
          <div className="flex flex-wrap items-center gap-3">
            <Button type="submit" look="primary" isBusy={action.isBusy}>
              {labels.save}
            </Button>
            {editor.isChanged && <p className="text-small text-muted">{labels.unsaved}</p>}
          </div>
        </fieldset>
      </form>
      <RuleTester
        id={file.id}
        labels={labels.test}
        version={JSON.stringify(fields.rule)}
        buildRule={editor.buildRule}
      />
    </>
  )
}
