'use client'

import { useRouter } from 'next/navigation'
import { lazy, Suspense, useState } from 'react'
import type { SignOut } from '#lib/auth/sessions.ts'
import { post } from '../forms/api.ts'
import { FailureNotice } from '../forms/failure-notice.tsx'
import { useAction } from '../forms/use-action.ts'
import { signOut } from '../sign-in/sign-out.ts'
import { Button } from '../ui/button.tsx'
import type { ConfirmLabels } from '../ui/confirm-dialog.tsx'

const ConfirmDialog = lazy(() => import('../ui/confirm-dialog.tsx'))

interface Props {
  labels: ConfirmLabels
  did: string
  /** The other device to sign out. Without one, it is every device. */
  device?: { id: string; accessibleName: string }
}

export function EndButton({ labels, did, device }: Props) {
  const router = useRouter()
  const action = useAction()
  const [isAsking, setIsAsking] = useState(false)

  async function end() {
    if (!device) return signOut({ everywhere: true })
    const { revoked } = await post<SignOut>('/api/auth/devices/end', { id: device.id })
    setIsAsking(false)
    router.replace(`/settings/sessions?notice=${revoked ? 'ended' : 'notRevoked'}`)
    router.refresh()
  }

  return (
    <>
      <Button
        look={device ? 'secondary' : 'danger'}
        aria-label={device?.accessibleName}
        onClick={() => setIsAsking(true)}
      >
        {labels.confirm}
      </Button>
      {isAsking && (
        <Suspense>
          <ConfirmDialog
            labels={labels}
            isBusy={action.isBusy}
            onConfirm={() => action.run(end)}
            onClose={() => setIsAsking(false)}
          >
            <FailureNotice failure={action.failure} did={did} />
          </ConfirmDialog>
        </Suspense>
      )}
    </>
  )
}
