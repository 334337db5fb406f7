import { useRouter } from 'next/navigation'
import { useState, useTransition } from 'react'
import { ApiError } from '../forms/api.ts'
import { useAction } from '../forms/use-action.ts'
import { useDraft } from '../forms/use-draft.ts'
import { saveChanges, type Changes } from './save-changes.ts'
import type { StoredProfile } from './stored-profile.ts'

interface Draft {
  /** The version that the changes were made to. Unset, it is the one on the page. */
  swap: string | null
  changes: Changes
}

/** The stored profile with a draft of changes laid over it. */
export function useProfileEditor(stored: StoredProfile) {
  const router = useRouter()
  const action = useAction()
  const [isRefreshing, startRefresh] = useTransition()
  const { draft, isReady, change, update, discard } = useDraft<Draft>(`profile:${stored.did}`)
  const [saved, setSaved] = useState<{ changes: Changes; cid: string }>()

  const { changes = {} } = draft
  const isChanged = Object.keys(changes).length > 0
  // Between a save and the page's refresh, the saved version is newer than the page's.
  const latest = isRefreshing && saved ? saved : { changes: {}, cid: stored.cid }
  const refresh = () => startRefresh(() => router.refresh())

  async function save() {
    setSaved(undefined)
    try {
      const { cid } = await saveChanges(changes, draft.swap === undefined ? latest.cid : draft.swap)
      setSaved({ changes, cid })
      change((current) => typedSince(changes, current.changes, cid))
      refresh()
    } catch (error) {
      if (error instanceof ApiError && error.code === 'EditConflict') {
        // The changes stay, and are shown over the newer version for a second look.
        update({ swap: undefined })
        refresh()
      }
      throw error
    }
  }

  return {
    shown: { ...stored.fields, ...latest.changes, ...changes },
    isReady,
    isChanged,
    isSaved: saved !== undefined && !isChanged,
    isBusy: action.isBusy || isRefreshing,
    failure: action.failure,
    onSubmit: action.submit(save),
    edit: (fields: Changes) =>
      change((current) => ({
        swap: latest.cid,
        ...current,
        changes: { ...current.changes, ...fields },
      })),
    discard: () => {
      discard()
      setSaved(undefined)
      action.clear()
    },
  }
}

/** What was typed while the save was on its way is not part of it, and stays in the draft. */
function typedSince(sent: Changes, now: Changes = {}, cid: string): Partial<Draft> {
  const later = Object.entries(now).filter(([name, value]) => sent[name as keyof Changes] !== value)
  return later.length > 0 ? { swap: cid, changes: Object.fromEntries(later) } : {}
}
