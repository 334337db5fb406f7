import { useEffect, useState } from 'react'
import type { HandleCheck } from '#lib/account/check-handle.ts'
import { get } from '../forms/api.ts'

const TYPING_PAUSE_MS = 350
const POLL_MS = 4000
/** What may change by itself, as a DNS record spreads or a host comes back. */
const UNSETTLED: HandleCheck['status'][] = ['absent', 'otherAccount', 'conflict', 'unchecked']

export function fetchHandleCheck(typed: string): Promise<HandleCheck> {
  return get(`/api/handle?handle=${encodeURIComponent(typed)}`)
}

/** The live state of `typed` as a handle; `undefined` until the first answer about it is in. */
export function useHandleCheck(typed: string): HandleCheck | undefined {
  const [latest, setLatest] = useState<{ typed: string; check: HandleCheck }>()

  useEffect(() => {
    if (!typed) return
    let isWanted = true
    let timer = setTimeout(look, TYPING_PAUSE_MS)

    function look() {
      if (document.hidden) {
        timer = setTimeout(look, TYPING_PAUSE_MS)
        return
      }
      void fetchHandleCheck(typed)
        .catch((): HandleCheck => ({ handle: null, status: 'unchecked' }))
        .then((check) => {
          if (!isWanted) return
          setLatest({ typed, check })
          if (UNSETTLED.includes(check.status)) timer = setTimeout(look, POLL_MS)
        })
    }

    return () => {
      isWanted = false
      clearTimeout(timer)
    }
  }, [typed])

  return latest?.typed === typed ? latest.check : undefined
}
