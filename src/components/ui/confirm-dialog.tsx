import type { ReactNode } from 'react'
import { Button } from './button.tsx'
import { useCommonLabels } from './common-labels.tsx'
import { Dialog } from './dialog.tsx'

export interface ConfirmLabels {
  title: string
  /** What will be lost. */
  consequence: string
  confirm: string
}

interface Props {
  labels: ConfirmLabels
  isBusy: boolean
  onConfirm: () => void
  onClose: () => void
  children: ReactNode
}

/** Cancel comes first, so that it is what Enter presses. */
export default function ConfirmDialog({ labels, isBusy, onConfirm, onClose, children }: Props) {
  const common = useCommonLabels()
  return (
    <Dialog title={labels.title} description={labels.consequence} onClose={onClose}>
      {children}
      <div className="flex flex-wrap justify-end gap-2">
        <Button onClick={onClose}>{common.cancel}</Button>
        <Button look="danger" isBusy={isBusy} onClick={onConfirm}>
          {labels.confirm}
        </Button>
      </div>
    </Dialog>
  )
}
