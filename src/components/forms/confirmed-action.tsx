'use client'

import { useRouter } from 'next/navigation'
import { lazy, Suspense, useState } from 'react'
import { Button, type ButtonLook } from '../ui/button.tsx'
import type { ConfirmLabels } from '../ui/confirm-dialog.tsx'
import { post } from './api.ts'
import { FailureNotice } from './failure-notice.tsx'
import { useAction } from './use-action.ts'

const ConfirmDialog = lazy(() => import('../ui/confirm-dialog.tsx'))

interface ButtonProps {
  labels: ConfirmLabels
  /** For a button that one list has many of. It starts with the visible label. */
  accessibleName?: string
  look?: ButtonLook
}

/** A button that says what will be lost, and runs `work` once the person agrees. */
export function ConfirmedAction({
  labels,
  accessibleName,
  look,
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
      <Button look={look} aria-label={accessibleName} onClick={() => setIsAsking(true)}>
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

export interface PostProps {
  path: string
  input?: object
  /** The page to load afterwards. Without one, this page is refreshed. */
  next?: string
}

export function usePost({ path, input, next }: PostProps): () => Promise<void> {
  const router = useRouter()
  return async () => {
    await post(path, input)
    if (next) location.assign(next)
    else router.refresh()
  }
}

/** A `ConfirmedAction` that a Server Component can describe: one call to the API. */
export function ConfirmedPost({ path, input, next, ...button }: ButtonProps & PostProps) {
  return <ConfirmedAction {...button} work={usePost({ path, input, next })} />
}
