'use client'

import type { ComponentProps } from 'react'
import { useHydrated } from './use-hydrated.ts'

/** A `<button>` whose work a script does. It is disabled until scripts run, so no click is lost. */
export function ScriptedButton(props: ComponentProps<'button'>) {
  const waiting = !useHydrated() && !props.disabled && { disabled: true, 'data-waiting': '' }
  return <button {...props} {...waiting} />
}
