'use client'

import { Button, type ButtonLook } from '../ui/button.tsx'
import { FailureNotice } from './failure-notice.tsx'
import { useAction } from './use-action.ts'
import { usePost, type PostProps } from './use-post.ts'

interface Props extends PostProps {
  label: string
  accessibleName?: string
  look?: ButtonLook
}

/** For a step that loses nothing, in a row that wraps: its failure takes a line of its own. */
export function PostButton({ label, accessibleName, look, ...call }: Props) {
  const action = useAction()
  const send = usePost(call)
  return (
    <>
      <Button
        look={look}
        aria-label={accessibleName}
        isBusy={action.isBusy}
        onClick={() => action.run(send)}
      >
        {label}
      </Button>
      <div className="order-last w-full empty:hidden">
        <FailureNotice failure={action.failure} />
      </div>
    </>
  )
}
