import { File as FileIcon } from 'lucide-react'
import { useState } from 'react'
import { blobIn, blobPath, isPicture } from '#lib/features/records/blobs.ts'
import { withQuery } from '#lib/platform/http/query.ts'
import { formatBytes, LIMITS } from '#lib/platform/limits.ts'
import { ApiError, inRepo } from '../../forms/api.ts'
import { FileButton } from '../../forms/file-button.tsx'
import { FileFailure } from '../../forms/file-failure.tsx'
import { upload } from '../../forms/upload.ts'
import { useAction } from '../../forms/use-action.ts'
import { Button } from '../../ui/button.tsx'
import { Choice } from '../../ui/choice.tsx'
import { ControlGroup } from './control-group.tsx'
import { useEditor, useError, type ControlProps } from './editor-context.ts'
import { shrinkPicture } from './shrink-picture.ts'

const sizeOf = (bytes: number) => {
  const { size, unit } = formatBytes(bytes)
  return `${Math.max(0.1, Math.round(size * 10) / 10)} ${unit}`
}

export function BlobControl(props: ControlProps<'blob'>) {
  const {
    control: { accept, maxSize = Infinity },
    path,
    value,
    label,
    isRequired,
  } = props
  const { labels, repo, set, whileUploading } = useEditor()
  const action = useAction()
  const [progress, setProgress] = useState(0)
  const [keepsOriginal, setKeepsOriginal] = useState(false)
  const [chosen, setChosen] = useState<File>()
  // A host serves a blob only once a record holds it, so a new one is shown from the file.
  const [sent, setSent] = useState<{ file: File; url: string }>()
  const blob = blobIn(value)
  const limit = Math.min(maxSize, LIMITS.blobBytes)
  // A field that takes any file is for evidence, whose pixels stay as they are.
  const isForPictures = accept.every((type) => type.startsWith('image/'))

  async function send(file: File, isOriginal: boolean) {
    // A photo is scaled down to fit, and only the server can tell a photo from another file.
    if (file.size > (isOriginal ? limit : LIMITS.photoBytes)) {
      throw new ApiError({
        error: 'PayloadTooLarge',
        message: `${labels.tooLarge} ${sizeOf(limit)}`,
      })
    }
    const route = isOriginal
      ? '/api/xrpc/com.atproto.repo.uploadBlob'
      : withQuery('/api/records/file', { maxSize: String(limit), accept: accept.join() })
    setProgress(0)
    const body = isForPictures && !isOriginal ? await shrinkPicture(file, limit) : file
    set(path, (await upload<{ blob: unknown }>(inRepo(route, repo), body, setProgress)).blob)
    if (sent) URL.revokeObjectURL(sent.url)
    setSent({ file, url: URL.createObjectURL(body) })
  }

  function choose(file: File, isOriginal: boolean) {
    if (action.isBusy) return
    setChosen(file)
    action.run(() => whileUploading(() => send(file, isOriginal)))
  }

  /** The box also applies to the file that was chosen before it was changed. */
  function keepOriginal(isOriginal: boolean) {
    if (action.isBusy) return
    setKeepsOriginal(isOriginal)
    // An original must not stay attached under an empty box, even if sending it again fails.
    if (sent && !isOriginal) set(path, undefined)
    if (chosen) choose(chosen, isOriginal)
  }

  function remove() {
    setChosen(undefined)
    set(path, undefined)
  }

  return (
    <ControlGroup {...props} error={useError(path)}>
      {blob && (
        <p className="flex items-center gap-3 text-small wrap-anywhere text-muted">
          {isPicture(blob) ? (
            <img
              src={sent?.url ?? blobPath(repo, blob.cid)}
              alt=""
              className="size-14 shrink-0 rounded-md bg-sunken object-cover"
            />
          ) : (
            <FileIcon className="size-5 shrink-0" />
          )}
          {sent?.file.name ?? blob.mimeType} · {sizeOf(blob.size)}
        </p>
      )}
      <div className="flex flex-wrap items-center gap-2">
        <FileButton
          label={blob ? labels.replaceFile : labels.chooseFile}
          accept={accept.join()}
          onFile={(file) => choose(file, keepsOriginal)}
        />
        {blob && !isRequired && (
          <Button look="quiet" aria-label={`${labels.remove}: ${label}`} onClick={remove}>
            {labels.remove}
          </Button>
        )}
        {action.isBusy && (
          <progress
            aria-label={labels.uploading}
            value={progress}
            className="h-2 min-w-24 flex-1 accent-accent"
          />
        )}
      </div>
      <Choice
        type="checkbox"
        label={labels.keepOriginal}
        hint={keepsOriginal ? labels.originalKept : labels.metadataRemoved}
        checked={keepsOriginal}
        onChange={({ target }) => keepOriginal(target.checked)}
      />
      <FileFailure name={chosen?.name} failure={action.failure} />
    </ControlGroup>
  )
}
