'use client'

import { useState } from 'react'
import { groupBy } from '#lib/core/encoding/group-by.ts'
import { recordPath } from '#lib/features/profile/path.ts'
import { titleOf } from '#lib/features/records/title.ts'
import { FileButton } from '../forms/file-button.tsx'
import { FileFailure } from '../forms/file-failure.tsx'
import { useAction } from '../forms/use-action.ts'
import { Button } from '../ui/button.tsx'
import { Pill } from '../ui/pill.tsx'
import { Row, Rows } from '../ui/rows.tsx'
import { isSendable, statusOf, useImport, type ImportLabels, type Line } from './use-import.ts'

/** What needs attention comes first. */
const TONES = {
  invalid: 'danger',
  failed: 'danger',
  conflict: 'danger',
  wouldCreate: 'accent',
  created: 'accent',
  alreadyThere: 'plain',
  checking: 'plain',
} as const
const STATUSES = Object.keys(TONES) as (keyof typeof TONES)[]
const STEP = 50

export function ImportRecords({ repo, labels }: { repo: string; labels: ImportLabels }) {
  const action = useAction()
  const { lines, progress, preview, write, clear } = useImport(repo, labels)
  const [name, setName] = useState<string>()
  const [shown, setShown] = useState(STEP)
  const groups = groupBy(lines ?? [], statusOf)
  const sorted = STATUSES.flatMap((status) => groups.get(status) ?? [])
  const count = sorted.filter(isSendable).length

  return (
    <div className="grid grid-cols-1 gap-4">
      <div className="flex flex-wrap items-center gap-2">
        <FileButton
          label={labels.choose}
          accept=".json,.jsonl,.ndjson,.zip,.txt"
          onFile={(file) =>
            action.run(() => {
              setName(file.name)
              return preview(file)
            })
          }
        />
        {count > 0 && (
          <Button look="primary" isBusy={action.isBusy} onClick={() => action.run(write)}>
            {labels.write} ({count})
          </Button>
        )}
        {lines && !action.isBusy && (
          <Button look="quiet" onClick={clear}>
            {labels.clear}
          </Button>
        )}
        {action.isBusy && (
          <progress
            aria-label={labels.progress}
            value={progress}
            className="h-2 min-w-24 flex-1 accent-accent"
          />
        )}
      </div>
      <FileFailure name={name} failure={action.failure} />
      <p role="status" className="empty:hidden">
        {lines &&
          STATUSES.filter((status) => groups.has(status))
            .map((status) => `${labels.statuses[status]} (${groups.get(status)?.length})`)
            .join(' · ')}
      </p>
      {lines && (
        <Rows>
          {sorted.slice(0, shown).map((line) => (
            <LineRow key={line.at} line={line} labels={labels} />
          ))}
        </Rows>
      )}
      {sorted.length > shown && (
        <Button className="justify-self-start" onClick={() => setShown(shown * 2)}>
          {labels.more}
        </Button>
      )}
    </div>
  )
}

function LineRow({ line, labels }: { line: Line; labels: ImportLabels }) {
  const {
    position: { file, line: number, item },
    result,
  } = line
  const status = statusOf(line)
  const row = 'row' in line ? line.row : undefined
  const type =
    row &&
    (new Map(Object.entries(labels.recordTypes)).get(row.collection.replaceAll('.', '_')) ??
      row.collection)
  const place = [file, number && `${labels.line} ${number}`, item && `${labels.item} ${item}`]
  const title = (row && titleOf(row.record)) ?? type ?? labels.unreadable
  const placed = result && 'uri' in result ? result : undefined
  const notes = [
    'problem' in line && labels.refusals[line.problem],
    result && 'error' in result && result.message,
    status === 'conflict' && labels.conflict,
    placed?.signatureWarning && labels[placed.signatureWarning],
  ]
  return (
    <Row>
      <div className="grid min-w-0 flex-1 basis-48 grid-cols-1">
        <bdi className="truncate font-medium">
          {placed && status !== 'wouldCreate' ? (
            <a href={recordPath(placed.uri)} className="link">
              {title}
            </a>
          ) : (
            title
          )}
        </bdi>
        <p className="text-small wrap-anywhere text-muted">
          {[type, ...place].filter(Boolean).join(' · ')}
        </p>
        <p className="text-small wrap-anywhere empty:hidden">{notes.filter(Boolean).join(' ')}</p>
      </div>
      <Pill tone={TONES[status]}>{labels.statuses[status]}</Pill>
    </Row>
  )
}
