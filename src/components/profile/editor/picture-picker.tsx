import { lazy, Suspense, useRef, useState } from 'react'
import type { PictureField } from '#lib/features/profile/fields.ts'
import type { Messages } from '#lib/platform/i18n/catalogs.ts'
import { FileFailure } from '../../forms/file-failure.tsx'
import { Button } from '../../ui/button.tsx'
import { FieldError } from '../../ui/field.tsx'
import { openPhoto, type RefusedPhoto } from './crop-photo.ts'

const CropDialog = lazy(() => import('./crop-dialog.tsx'))

interface Props {
  labels: Messages['profileEditor']['form']
  field: PictureField
  canRemove: boolean
  error: string | undefined
  /** A data URL, or null to remove the picture. */
  onChange: (picture: string | null) => void
}

export function PicturePicker({ labels, field, canRemove, error, onChange }: Props) {
  const fileInput = useRef<HTMLInputElement>(null)
  const [chosen, setChosen] = useState<HTMLImageElement | RefusedPhoto>()
  const [refused, photo] = chosen && 'problem' in chosen ? [chosen] : [undefined, chosen]

  function close() {
    if (photo) URL.revokeObjectURL(photo.src)
    setChosen(undefined)
  }

  function finish(picture: string | null) {
    onChange(picture)
    close()
  }

  return (
    <div className="grid content-start gap-1.5">
      <div className="flex flex-wrap gap-1">
        <Button onClick={() => fileInput.current?.click()}>{labels[field].choose}</Button>
        {canRemove && (
          <Button look="quiet" aria-label={labels[field].remove} onClick={() => finish(null)}>
            {labels.remove}
          </Button>
        )}
      </div>
      <input
        ref={fileInput}
        type="file"
        name={field}
        accept="image/*"
        hidden
        onChange={({ target }) => {
          const file = target.files?.[0]
          // Emptied, so that choosing the same file again counts as a change.
          target.value = ''
          if (file) void openPhoto(file).then(setChosen)
        }}
      />
      {refused ? (
        <FileFailure
          name={refused.name}
          failure={{ code: refused.problem, message: labels.photo[refused.problem] }}
        />
      ) : (
        error && <FieldError>{error}</FieldError>
      )}
      {photo && (
        <Suspense>
          <CropDialog
            labels={labels.crop}
            field={field}
            photo={photo}
            onDone={finish}
            onClose={close}
          />
        </Suspense>
      )}
    </div>
  )
}
