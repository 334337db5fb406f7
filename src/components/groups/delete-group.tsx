'use client'

import { useState } from 'react'
import type { Messages } from '#lib/platform/i18n/catalogs.ts'
import { ConfirmedPost } from '../forms/confirmed-action.tsx'
import { Field } from '../ui/field.tsx'
import { useHydrated } from '../ui/use-hydrated.ts'

interface Props {
  labels: Messages['groups']['settings']['delete']['form']
  repo: string
  actor: string
}

export function DeleteGroup({ labels, repo, actor }: Props) {
  const isReady = useHydrated()
  const [typed, setTyped] = useState('')

  return (
    <form onSubmit={(event) => event.preventDefault()}>
      <fieldset
        disabled={!isReady}
        className="flex max-w-md min-w-0 flex-wrap items-end gap-2 *:first:flex-1 *:first:basis-48"
      >
        <Field label={`${labels.typeHandle} (${actor})`}>
          {(control) => (
            <input
              {...control}
              value={typed}
              onChange={({ target }) => setTyped(target.value)}
              autoComplete="off"
              autoCapitalize="none"
              spellCheck={false}
            />
          )}
        </Field>
        <ConfirmedPost
          labels={labels}
          look="danger"
          button={{
            type: 'submit',
            disabled: typed.trim().replace(/^@/, '').toLowerCase() !== actor.toLowerCase(),
          }}
          path="/api/groups/delete"
          input={{ repo }}
          next="/groups?notice=deleted"
        />
      </fieldset>
    </form>
  )
}
