'use client'

import { useState, type DragEvent } from 'react'
import { editFilePath, UPLOAD_PATH } from '#lib/features/files/paths.ts'
import { withQuery } from '#lib/platform/http/query.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { FileButton } from '../forms/file-button.tsx'
import { FileFailure } from '../forms/file-failure.tsx'
import { upload } from '../forms/upload.ts'
import { useAction } from '../forms/use-action.ts'
import { Button } from '../ui/button.tsx'
import { useCommonLabels } from '../ui/common-labels.tsx'
import { formatSize } from '../ui/size.ts'
import { useHydrated } from '../ui/use-hydrated.ts'
import type { FileLabels } from './labels.ts'
import { refusal } from './refusal.ts'

interface Props {
  owner: string
  freeBytes: number
  labels: FileLabels['upload']
}

interface Sending {
  file: File
  part: number
  stop: AbortController
}

export function UploadForm({ owner, freeBytes, labels }: Props) {
  const action = useAction()
  const isReady = useHydrated()
  const [sending, setSending] = useState<Sending>()
  const [name, setName] = useState<string>()
  const [isOver, setIsOver] = useState(false)

  async function send(file: File) {
    setName(file.name)
    // A browser reads the server's refusal only after it has sent the whole file.
    if (file.size === 0) throw refusal(labels.empty)
    if (file.size > LIMITS.fileBytes) throw refusal(labels.tooLarge)
    if (file.size > freeBytes) throw refusal(labels.noRoom)

    const stop = new AbortController()
    const report = (part: number) => setSending({ file, part, stop })
    const askFirst = (event: Event) => event.preventDefault()
    addEventListener('beforeunload', askFirst)
    report(0)
    try {
      const path = withQuery(UPLOAD_PATH, { name: file.name, repo: owner })
      const { id } = await upload<{ id: string }>(path, file, report, stop.signal).finally(() =>
        removeEventListener('beforeunload', askFirst),
      )
      location.assign(`${editFilePath(id)}?notice=uploaded`)
    } catch (error) {
      if (!stop.signal.aborted) throw error
    } finally {
      setSending(undefined)
    }
  }

  function refuseSeveral() {
    setName(undefined)
    return Promise.reject(refusal(labels.oneAtATime))
  }

  function onDrag(event: DragEvent) {
    event.preventDefault()
    setIsOver(event.type === 'dragover')
    const [file, another] = event.type === 'drop' ? event.dataTransfer.files : []
    if (file) action.run(() => (another ? refuseSeveral() : send(file)))
  }

  return (
    <>
      <div
        onDragOver={onDrag}
        onDragLeave={onDrag}
        onDrop={onDrag}
        className={`grid min-h-28 grid-cols-1 content-center rounded-md border border-dashed p-4 ${isOver ? 'border-accent bg-accent-soft' : 'border-line-strong'}`}
      >
        {sending ? (
          <Progress sending={sending} labels={labels} />
        ) : (
          <fieldset disabled={!isReady} className="grid justify-items-center gap-2 text-center">
            <FileButton label={labels.choose} onFile={(file) => action.run(() => send(file))} />
            <p className="text-small text-muted">{labels.drop}</p>
          </fieldset>
        )}
      </div>
      <FileFailure name={name} failure={action.failure} />
    </>
  )
}

function Progress({
  sending: { file, part, stop },
  labels,
}: { sending: Sending } & Pick<Props, 'labels'>) {
  const common = useCommonLabels()
  const size = (bytes: number) => formatSize(bytes, document.documentElement.lang)
  return (
    <div className="grid grid-cols-[minmax(0,1fr)_auto] items-center gap-x-4 gap-y-1">
      <p className="col-span-2 font-medium wrap-anywhere">
        <bdi>{file.name}</bdi>
      </p>
      <progress
        aria-label={labels.uploading}
        value={part}
        className="h-2 w-full appearance-none overflow-hidden rounded-full bg-line [&::-moz-progress-bar]:bg-accent [&::-webkit-progress-bar]:bg-line [&::-webkit-progress-value]:bg-accent"
      />
      {/* It takes the place of the button that had the focus. */}
      <Button autoFocus disabled={part === 1} onClick={() => stop.abort()}>
        {common.cancel}
      </Button>
      <p className="col-span-2 text-small text-muted tabular-nums">
        {part === 1 ? labels.storing : `${size(file.size * part)} / ${size(file.size)}`}
      </p>
    </div>
  )
}
