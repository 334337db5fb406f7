'use client'

import { useState } from 'react'
import type { Messages } from '#lib/platform/i18n/catalogs.ts'
import { post } from '../forms/api.ts'
import { ConfirmedAction } from '../forms/confirmed-action.tsx'
import { useHydrated } from '../forms/use-hydrated.ts'
import { buttonClass } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { Notice } from '../ui/notice.tsx'
import { ValueList } from '../ui/value-list.tsx'

interface Props {
  labels: Messages['groups']['settings']['delete']['form']
  repo: string
  actor: string
}

export function DeleteGroup({ labels, repo, actor }: Props) {
  const isReady = useHydrated()
  const [typed, setTyped] = useState('')
  const [password, setPassword] = useState<string>()

  async function destroy() {
    const { accountPassword } = await post<{ accountPassword?: string }>('/api/groups/delete', {
      repo,
    })
    if (accountPassword) setPassword(accountPassword)
    else location.assign('/groups?notice=deleted')
  }

  if (password) {
    return (
      <>
        <Notice tone="success">{labels.handedOver}</Notice>
        <ValueList
          rows={[
            [labels.account, actor],
            [labels.password, password],
          ]}
        />
        <a href="/groups?notice=deleted" className={`${buttonClass()} justify-self-start`}>
          {labels.kept}
        </a>
      </>
    )
  }
  return (
    <form onSubmit={(event) => event.preventDefault()}>
      <fieldset
        disabled={!isReady}
        className="flex max-w-md min-w-0 flex-wrap items-end gap-2 *:first:flex-1 *:first:basis-48"
      >
        <Field label={labels.typeHandle}>
          {(control) => (
            <input
              {...control}
              placeholder={actor}
              value={typed}
              onChange={({ target }) => setTyped(target.value)}
              autoComplete="off"
              autoCapitalize="none"
              spellCheck={false}
            />
          )}
        </Field>
        <ConfirmedAction
          labels={labels}
          look="danger"
          button={{
            type: 'submit',
            disabled: typed.trim().replace(/^@/, '').toLowerCase() !== actor.toLowerCase(),
          }}
          work={destroy}
        />
      </fieldset>
    </form>
  )
}
