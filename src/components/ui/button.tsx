import { LoaderCircle } from 'lucide-react'
import type { ComponentProps } from 'react'
import { ScriptedButton } from './scripted-button.tsx'

const BASE =
  'inline-flex min-h-9 shrink-0 cursor-pointer items-center justify-center gap-2 rounded-md border px-3.5 py-1 text-sm font-medium transition-colors disabled:cursor-not-allowed disabled:opacity-55 aria-busy:cursor-progress'

const LOOKS = {
  primary:
    'border-transparent bg-accent text-on-accent shadow-xs not-disabled:hover:bg-accent-strong',
  secondary: 'border-line-strong bg-surface shadow-xs not-disabled:hover:bg-sunken',
  danger: 'border-line-strong bg-surface text-danger shadow-xs not-disabled:hover:bg-danger-soft',
  quiet: 'border-transparent text-muted not-disabled:hover:bg-sunken not-disabled:hover:text-ink',
}

export type ButtonLook = keyof typeof LOOKS

/** For links that should look like buttons. */
export function buttonClass(look: ButtonLook = 'secondary'): string {
  return `${BASE} ${LOOKS[look]}`
}

interface Props extends ComponentProps<'button'> {
  look?: ButtonLook
  /** Shows progress. The button stays enabled, because disabling it would drop keyboard focus. */
  isBusy?: boolean
  /** For a submit button that must not fall back on the browser's own submission. */
  needsScripts?: boolean
}

export function Button({ look, isBusy, needsScripts, className = '', children, ...rest }: Props) {
  const Element = needsScripts || rest.onClick ? ScriptedButton : 'button'
  return (
    <Element
      type="button"
      aria-busy={isBusy}
      className={`${buttonClass(look)} ${className}`}
      {...rest}
    >
      {isBusy && <LoaderCircle className="size-4 animate-spin" />}
      {children}
    </Element>
  )
}
