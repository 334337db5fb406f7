import { useState } from 'react'
import Cropper from 'react-easy-crop'
import { PICTURES, type PictureField } from '#lib/features/profile/fields.ts'
import type { Messages } from '#lib/platform/i18n/catalogs.ts'
import type { Area } from '../../forms/picture-canvas.ts'
import { Button } from '../../ui/button.tsx'
import { useCommonLabels } from '../../ui/common-labels.tsx'
import { Dialog } from '../../ui/dialog.tsx'
import { cropPhoto } from './crop-photo.ts'

interface Props {
  labels: Messages['profileEditor']['form']['crop']
  field: PictureField
  photo: HTMLImageElement
  onDone: (dataUrl: string) => void
  onClose: () => void
}

const MAX_ZOOM = 4

export default function CropDialog({ labels, field, photo, onDone, onClose }: Props) {
  const common = useCommonLabels()
  const [position, setPosition] = useState({ x: 0, y: 0 })
  const [zoom, setZoom] = useState(1)
  const [area, setArea] = useState<Area>()

  return (
    <Dialog title={labels[field]} description={labels.help} onClose={onClose}>
      <div className="relative h-72 overflow-hidden rounded-md bg-black">
        <Cropper
          image={photo.src}
          aspect={PICTURES[field].width / PICTURES[field].height}
          cropShape={field === 'avatar' ? 'round' : 'rect'}
          showGrid={false}
          crop={position}
          zoom={zoom}
          maxZoom={MAX_ZOOM}
          keyboardStep={8}
          onCropChange={setPosition}
          onZoomChange={setZoom}
          onCropAreaChange={(_percent, pixels) => setArea(pixels)}
          cropperProps={{ role: 'application', 'aria-label': labels.area }}
        />
      </div>
      <label className="flex items-center gap-3 font-medium">
        {labels.zoom}
        <input
          type="range"
          min={1}
          max={MAX_ZOOM}
          step={0.05}
          value={zoom}
          onChange={(event) => setZoom(event.target.valueAsNumber)}
          className="h-6 flex-1 accent-accent"
        />
      </label>
      <div className="flex justify-end gap-2">
        <Button onClick={onClose}>{common.cancel}</Button>
        <Button
          look="primary"
          disabled={!area}
          onClick={() => area && onDone(cropPhoto(photo, area, field))}
        >
          {labels.apply}
        </Button>
      </div>
    </Dialog>
  )
}
