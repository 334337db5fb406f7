'use client'

import { useState } from 'react'
import { FailureNotice } from '../forms/failure-notice.tsx'
import { useAction, type FormSubmit } from '../forms/use-action.ts'
import { usePost } from '../forms/use-post.ts'
import { Button } from '../ui/button.tsx'
import { Choice } from '../ui/choice.tsx'
import { Notice } from '../ui/notice.tsx'
import { useHydrated } from '../ui/use-hydrated.ts'
import { methodPath } from './method-path.ts'

interface Props {
  labels: { submit: string; done: string }
  repo: string
  types: { collection: string; name: string; isAdminOnly: boolean }[]
}

export function AdminOnlyForm({ labels, repo, types }: Props) {
  const action = useAction()
  const send = usePost({ path: methodPath('setAdminOnly'), input: { repo } })
  const [isSaved, setIsSaved] = useState(false)

  async function save({ currentTarget }: FormSubmit) {
    await send({ collections: new FormData(currentTarget).getAll('collection') })
    setIsSaved(true)
  }

  return (
    <form onSubmit={action.submit(save)} onChange={() => setIsSaved(false)}>
      <fieldset disabled={!useHydrated()} className="grid min-w-0 grid-cols-1 gap-4 pb-1">
        <div className="gap-x-6 sm:columns-2">
          {types.map(({ collection, name, isAdminOnly }) => (
            <Choice
              key={collection}
              type="checkbox"
              name="collection"
              value={collection}
              label={name}
              defaultChecked={isAdminOnly}
            />
          ))}
        </div>
        <FailureNotice failure={action.failure} />
        {isSaved && <Notice tone="success">{labels.done}</Notice>}
        <Button type="submit" isBusy={action.isBusy} className="justify-self-start">
          {labels.submit}
        </Button>
      </fieldset>
    </form>
  )
}
