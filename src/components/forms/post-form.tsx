'use client'

import { useState } from 'react'
import { Button } from '../ui/button.tsx'
import { Field } from '../ui/field.tsx'
import { Notice } from '../ui/notice.tsx'
import { useHydrated } from '../ui/use-hydrated.ts'
import { AccountInput } from './account-input.tsx'
import { FailureNotice } from './failure-notice.tsx'
import { useAction } from './use-action.ts'
import { usePost, type PostProps } from './use-post.ts'

interface FieldSpec {
  name: string
  label: string
  hint?: string
  type: 'account' | 'email' | 'password' | 'text'
  isOptional?: boolean
}

interface Props extends PostProps {
  fields: FieldSpec[]
  submit: string
  done?: string
}

/** A short form whose fields go to the API under their names. */
export function PostForm({ fields, submit, done, ...call }: Props) {
  const action = useAction()
  const send = usePost(call)
  const [values, setValues] = useState<Record<string, string>>({})
  const [isDone, setIsDone] = useState(false)
  const errorIn = (name: string) =>
    action.failure?.issues.find(({ path }) => path === name)?.message

  async function save() {
    setIsDone(false)
    await send(values)
    setValues({})
    setIsDone(true)
  }

  return (
    <form method="post" onSubmit={action.submit(save)}>
      <fieldset disabled={!useHydrated()} className="grid max-w-md min-w-0 grid-cols-1 gap-4">
        {fields.map(({ name, label, hint, type, isOptional }) => (
          <Field key={name} label={label} hint={hint} error={errorIn(name)}>
            {(control) => {
              const own = { ...control, name, value: values[name] ?? '', required: !isOptional }
              const set = (value: string) => setValues({ ...values, [name]: value })
              if (type === 'account') return <AccountInput {...own} onText={set} />
              // These are another account's details, which a browser must not fill in with the person's.
              const autoComplete = type === 'password' ? 'new-password' : 'off'
              return (
                <input
                  {...own}
                  type={type}
                  autoComplete={autoComplete}
                  onChange={({ target }) => set(target.value)}
                />
              )
            }}
          </Field>
        ))}
        {!fields.some(({ name }) => errorIn(name)) && <FailureNotice failure={action.failure} />}
        {isDone && done && <Notice tone="success">{done}</Notice>}
        <Button
          type="submit"
          look={call.next ? 'primary' : 'secondary'}
          isBusy={action.isBusy}
          className="justify-self-start"
        >
          {submit}
        </Button>
      </fieldset>
    </form>
  )
}
