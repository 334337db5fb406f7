import type { ComponentProps } from 'react'
import { Button, type ButtonLook } from './button.tsx'
import { Field } from './field.tsx'

interface Props extends Pick<ComponentProps<'input'>, 'name' | 'defaultValue' | 'placeholder'> {
  label: string
  error?: string
  submit: string
  look?: ButtonLook
}

/** A box for one name or address, with the button that looks it up. */
export function LookupField({ label, error, submit, look, ...input }: Props) {
  return (
    <Field label={label} error={error}>
      {(control) => (
        <div className="flex gap-2">
          <input {...control} {...input} required autoCapitalize="none" spellCheck={false} />
          <Button type="submit" look={look}>
            {submit}
          </Button>
        </div>
      )}
    </Field>
  )
}
