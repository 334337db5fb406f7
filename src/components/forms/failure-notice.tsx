import type { ReactNode } from 'react'
import { SignInAgainButton } from '../account/sign-in/sign-in-again-button.tsx'
import { useCommonLabels } from '../ui/common-labels.tsx'
import { Notice } from '../ui/notice.tsx'
import { isSignInError } from './api.ts'

interface Props {
  failure: { code: string; message: ReactNode } | undefined
}

/** Says why a call failed, and offers the way on when that is a trip to the host. */
export function FailureNotice({ failure }: Props) {
  const labels = useCommonLabels()
  if (!failure) return null

  if (failure.code === 'ScopeMissingError') {
    return <Notice action={<SignInAgainButton reason="grant" />}>{labels.permissionNeeded}</Notice>
  }
  if (isSignInError(failure)) {
    return (
      <Notice action={<SignInAgainButton reason="resume" />}>
        {failure.code === 'AccountChanged' ? failure.message : labels.sessionEnded}
      </Notice>
    )
  }
  return <Notice tone="danger">{failure.message}</Notice>
}
