import { useSyncExternalStore } from 'react'

const never = () => () => undefined

/** False until scripts run. A form that needs them stays disabled until then, and loses no typing. */
export function useHydrated(): boolean {
  return useSyncExternalStore(
    never,
    () => true,
    () => false,
  )
}
