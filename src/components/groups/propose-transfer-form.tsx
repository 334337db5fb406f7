'use client'

import { useState } from 'react'
import { AccountInput } from '../forms/account-input.tsx'
import { resolveAccount } from '../forms/api.ts'
import { ConfirmedAction } from '../forms/confirmed-action.tsx'
import { usePost } from '../forms/use-post.ts'
import type { ConfirmLabels } from '../ui/confirm-dialog.tsx'
import { Field } from '../ui/field.tsx'
import { useHydrated } from '../ui/use-hydrated.ts'
import { methodPath } from './method-path.ts'

export function ProposeTransferForm({
  labels,
  repo,
}: {
  labels: ConfirmLabels & { newOwner: string }
  repo: string
}) {
  const send = usePost({ path: methodPath('proposeTransfer'), input: { repo } })
  const [typed, setTyped] = useState('')
  return (
    <form onSubmit={(event) => event.preventDefault()}>
      <fieldset
        disabled={!useHydrated()}
        className="flex max-w-md min-w-0 flex-wrap items-end gap-2 *:first:flex-1 *:first:basis-48"
      >
        <Field label={labels.newOwner}>
          {(control) => <AccountInput {...control} value={typed} onText={setTyped} />}
        </Field>
        <ConfirmedAction
          labels={{ ...labels, title: `${labels.title} ${typed.trim()}` }}
          button={{ type: 'submit', disabled: !typed.trim() }}
          work={async () => send({ newOwner: (await resolveAccount(typed)).did })}
        />
      </fieldset>
    </form>
  )
}
