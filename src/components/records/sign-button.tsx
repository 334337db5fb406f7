'use client'

import { lazy, Suspense, useState } from 'react'
import { Button } from '../ui/button.tsx'
import type { SignProps } from './sign-dialog.tsx'

const SignDialog = lazy(() => import('./sign-dialog.tsx'))

export function SignButton(props: SignProps) {
  const [isOpen, setIsOpen] = useState(false)
  return (
    <>
      <Button onClick={() => setIsOpen(true)}>{props.labels.sign}</Button>
      <Suspense>{isOpen && <SignDialog {...props} onClose={() => setIsOpen(false)} />}</Suspense>
    </>
  )
}
