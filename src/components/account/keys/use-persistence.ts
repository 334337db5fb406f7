import { useEffect, useState } from 'react'

/** A browser that cannot be asked has promised nothing. */
async function askStorage(question: 'persisted' | 'persist'): Promise<boolean> {
  try {
    return await navigator.storage[question]()
  } catch {
    return false
  }
}

/**
 * Whether the browser has promised to keep this site's storage. Without that, any browser may clear
 * it when space is short, and Safari clears it after seven days of use without a visit.
 * @see https://storage.spec.whatwg.org/#persistence
 */
export function usePersistence() {
  const [isPromised, setIsPromised] = useState<boolean>()

  useEffect(() => {
    void askStorage('persisted').then(setIsPromised)
  }, [])

  return {
    isAtRisk: isPromised === false,
    /** Firefox asks the person, who may never answer, so nothing waits for this. */
    request: () => void askStorage('persist').then(setIsPromised),
  }
}

export type Persistence = ReturnType<typeof usePersistence>
