import type { NodeSavedState } from '@atproto/oauth-client-node'
import { SignetError } from '#lib/platform/errors.ts'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'
import type { Sealer } from '#lib/platform/sealer.ts'
import { digest } from '#lib/platform/tokens.ts'

/** A sign-in that has left for the host and not yet come back. */
export interface Attempt {
  oauth: NodeSavedState
  /** Missing from an attempt that 0.1.0 began. */
  clientId?: string
  returnTo: string
  /** Set when a signed-in person is only adding the permission to change their DID. */
  stepUp?: { sessionId: string; did: string }
}

export interface AttemptStore {
  save(state: string, browser: string, attempt: Attempt): Promise<void>
  /** Hands an attempt over once, and only to the browser that started it. */
  take(state: string, browser: string | undefined): Promise<Attempt>
}

/** Long enough to create an account or to wait for an emailed code. */
export const ATTEMPT_LIFE_SECONDS = 60 * 60

export function createAttemptStore(kv: KeyValueStore, sealer: Sealer): AttemptStore {
  const keyOf = (state: string) => `attempt:${digest(state)}`

  return {
    async save(state, browser, attempt) {
      const sealed = await sealer.seal({ ...attempt, browser: digest(browser) }, keyOf(state))
      await kv.set(keyOf(state), sealed, ATTEMPT_LIFE_SECONDS * 1000)
    },

    async take(state, browser) {
      const key = keyOf(state)
      const sealed = await kv.get(key)
      const saved = sealed && ((await sealer.open(sealed, key)) as Attempt & { browser: string })
      if (!sealed || !saved) throw new SignetError('SignInExpired')
      // Otherwise anyone could sign a victim in to an account of their own with a link.
      if (!browser || digest(browser) !== saved.browser) throw new SignetError('SignInElsewhere')
      // A code that is sent twice makes the host revoke what the first use gave.
      if (!(await kv.deleteIfEquals(key, sealed))) throw new SignetError('SignInExpired')
      return saved
    },
  }
}
