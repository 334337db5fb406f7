import { useMemo, useSyncExternalStore } from 'react'

const PREFIX = 'signet-draft:'

// The copy in memory is what counts, so typing works where storage is full or switched off.
const drafts = new Map<string, string | null>()
const listeners = new Set<() => void>()

function withStorage<T>(act: (storage: Storage) => T): T | undefined {
  try {
    return act(sessionStorage)
  } catch (error) {
    console.warn('Drafts will not outlive this page.', error)
    return undefined
  }
}

function subscribe(listener: () => void) {
  listeners.add(listener)
  return () => void listeners.delete(listener)
}

function read(key: string): string | null {
  if (!drafts.has(key)) drafts.set(key, withStorage((storage) => storage.getItem(key)) ?? null)
  return drafts.get(key) ?? null
}

/**
 * State that outlives a reload, or a trip to the person's host to sign in again, in this tab.
 * `isReady` is false until scripts run: what was typed before then could not be kept.
 */
export function useDraft<Draft extends object>(name: string) {
  const key = PREFIX + name
  const text = useSyncExternalStore(
    subscribe,
    () => read(key),
    () => undefined,
  )
  const draft = useMemo(() => JSON.parse(text ?? '{}') as Partial<Draft>, [text])

  function change(next: (current: Partial<Draft>) => Partial<Draft>) {
    const changed = JSON.stringify(next(JSON.parse(read(key) ?? '{}') as Partial<Draft>))
    drafts.set(key, changed)
    withStorage((storage) => {
      // Removed first, so that a draft too large to store does not leave an older one behind.
      storage.removeItem(key)
      if (changed !== '{}') storage.setItem(key, changed)
    })
    listeners.forEach((listener) => listener())
  }

  return {
    draft,
    isReady: text !== undefined,
    change,
    /** Sets some fields; `undefined` drops one. */
    update: (fields: Partial<Draft>) => change((current) => ({ ...current, ...fields })),
    discard: () => change(() => ({})),
  }
}

/** For signing out, after which the next person at this tab must find nothing. */
export function discardAllDrafts(): void {
  withStorage((storage) => {
    for (const key of Object.keys(storage)) if (key.startsWith(PREFIX)) storage.removeItem(key)
  })
}
