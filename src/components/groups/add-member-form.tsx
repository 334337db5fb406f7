'use client'

import { useRouter } from 'next/navigation'
import { useState } from 'react'
import type { Messages } from '#lib/platform/i18n/catalogs.ts'
import { AccountInput } from '../forms/account-input.tsx'
import { post, resolveAccount } from '../forms/api.ts'
import { FailureNotice } from '../forms/failure-notice.tsx'
import { useAction } from '../forms/use-action.ts'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { Notice } from '../ui/notice.tsx'
import { useHydrated } from '../ui/use-hydrated.ts'
import { methodPath } from './method-path.ts'

export interface AddingProps {
  labels: Messages['groups']['members']['form'] & { roles: Messages['groups']['roles'] }
  repo: string
  /** The roles that this person may give. */
  roles: ('member' | 'admin')[]
}

export function AddMemberForm({ labels, repo, roles }: AddingProps) {
  const router = useRouter()
  const action = useAction()
  const [typed, setTyped] = useState('')
  const [role, setRole] = useState('member')
  const [isAdded, setIsAdded] = useState(false)

  async function add() {
    setIsAdded(false)
    const { did: memberDid } = await resolveAccount(typed)
    await post(methodPath('addMember'), { repo, memberDid, role })
    setTyped('')
    setIsAdded(true)
    router.refresh()
  }

  return (
    <form onSubmit={action.submit(add)} className="grid grid-cols-1 gap-3">
      <fieldset
        disabled={!useHydrated()}
        className="flex min-w-0 flex-wrap items-end gap-2 *:first:flex-1 *:first:basis-56"
      >
        <Field label={labels.account}>
          {(control) => <AccountInput {...control} required value={typed} onText={setTyped} />}
        </Field>
        {roles.length > 1 && (
          <Field label={labels.role}>
            {(control) => (
              <select {...control} value={role} onChange={({ target }) => setRole(target.value)}>
                {roles.map((one) => (
                  <option key={one} value={one}>
                    {labels.roles[one]}
                  </option>
                ))}
              </select>
            )}
          </Field>
        )}
        <Button type="submit" look="primary" isBusy={action.isBusy}>
          {labels.add}
        </Button>
      </fieldset>
      <FailureNotice failure={action.failure} />
      {isAdded && <Notice tone="success">{labels.added}</Notice>}
    </form>
  )
}
