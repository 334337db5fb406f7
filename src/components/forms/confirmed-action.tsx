'use client'

import { lazy, Suspense, useState } from 'react'
import { Button, type ButtonLook } from '../ui/button.tsx'
import type { ConfirmLabels } from '../ui/confirm-dialog.tsx'
import { FailureNotice } from './failure-notice.tsx'
import { useAction } from './use-action.ts'
import { usePost, type PostProps } from './use-post.ts'

const ConfirmDialog = lazy(() => import('../ui/confirm-dialog.tsx'))

interface ButtonProps {
  labels: ConfirmLabels
  /** For a button that one list has many of. It starts with the visible label. */
  accessibleName?: string
  look?: ButtonLook
  /** For one that ends a form. */
  button?: { type: 'submit'; disabled: boolean }
}

/** A button that says what will be lost, and runs `work` once the person agrees. */
export function ConfirmedAction({
  labels,
  accessibleName,
  look,
  button,
  work,
}: ButtonProps & { work: () => Promise<void> }) {
  const action = useAction()
  const [isAsking, setIsAsking] = useState(false)

  function close() {
    setIsAsking(false)
    action.clear()
  }

  return (
    <>
      <Button {...button} look={look} aria-label={accessibleName} onClick={() => setIsAsking(true)}>
        {labels.confirm}
      </Button>
      {isAsking && (
        <Suspense>
          <ConfirmDialog
            labels={labels}
            isBusy={action.isBusy}
            onConfirm={() => action.run(() => work().then(close))}
            onClose={close}
          >
            <FailureNotice failure={action.failure} />
          </ConfirmDialog>
        </Suspense>
      )}
    </>
  )
}

/** A `ConfirmedAction` that a Server Component can describe: one call to the API. */
export function ConfirmedPost({ path, input, next, ...button }: ButtonProps & PostProps) {
  return <ConfirmedAction {...button} work={usePost({ path, input, next })} />
}
