import { useId, type ComponentProps } from 'react'

interface Props extends ComponentProps<'input'> {
  type: 'checkbox' | 'radio'
  label: string
  hint?: string
}

/** A checkbox or a radio button with its label. */
export function Choice({ label, hint, ...input }: Props) {
  const id = useId()
  return (
    <div className="grid grid-cols-[auto_minmax(0,1fr)] items-start gap-x-2">
      <input
        id={id}
        aria-describedby={hint && `${id}-hint`}
        className="mt-1.5 size-4 accent-accent"
        {...input}
      />
      <label htmlFor={id} className="cursor-pointer py-1 wrap-anywhere">
        {label}
      </label>
      {hint && (
        <p id={`${id}-hint`} className="col-start-2 -mt-1 mb-1.5 text-small text-muted">
          {hint}
        </p>
      )}
    </div>
  )
}
