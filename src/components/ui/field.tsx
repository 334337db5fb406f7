import { CircleAlert } from 'lucide-react'
import { useId, type ReactNode } from 'react'

interface ControlProps {
  id: string
  className: string
  'aria-invalid': boolean
  'aria-describedby': string
}

interface Props {
  label: string
  hint?: ReactNode
  error?: string
  /** Shown opposite the label, such as a counter. */
  aside?: ReactNode
  children: (control: ControlProps) => ReactNode
}

export const CONTROL_CLASS =
  'min-h-9 w-full min-w-0 rounded-md border border-line-strong bg-surface px-3 py-1.5 text-base shadow-xs placeholder:text-muted aria-invalid:border-danger sm:text-sm'

/** A label, a control, and the hint and error that screen readers hear along with it. */
export function Field({ label, hint, error, aside, children }: Props) {
  const id = useId()
  return (
    <div className="grid gap-1.5">
      <div className="flex items-baseline justify-between gap-3">
        <label htmlFor={id} className="font-medium">
          {label}
        </label>
        {aside}
      </div>
      {children({
        id,
        className: CONTROL_CLASS,
        'aria-invalid': !!error,
        'aria-describedby': `${id}-notes`,
      })}
      <div id={`${id}-notes`} className="grid gap-1 empty:hidden">
        {error && <FieldError>{error}</FieldError>}
        {hint && <div className="text-small wrap-anywhere text-muted">{hint}</div>}
      </div>
    </div>
  )
}

export function FieldError({ children }: { children: string }) {
  return (
    <p role="alert" className="flex gap-1.5 text-small wrap-anywhere text-danger">
      <CircleAlert className="mt-0.5 size-4 shrink-0" />
      {children}
    </p>
  )
}
