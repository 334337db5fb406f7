import { isAtprotoDid, type AtprotoDid } from '@atproto/did'
import type { AtprotoOAuthScope } from '@atproto/oauth-client-node'
import { LRUCache } from 'lru-cache'
import { z } from 'zod'
import type { KeyValueStore } from '#lib/platform/kv/store.ts'
import type { Sealer } from '#lib/platform/sealer.ts'

const grantSchema = z.object({
  /** The digest of the browser's cookie. */
  id: z.string(),
  /** As it was at sign-in, for when it cannot be looked up. */
  handle: z.string().nullable(),
  userAgent: z.string(),
  createdAt: z.number(),
  refreshedAt: z.number(),
  clientId: z.string(),
  authMethod: z.union([
    z.object({ method: z.literal('none') }),
    z.object({ method: z.literal('private_key_jwt'), kid: z.string() }),
  ]),
  dpopJwk: z.object({
    kty: z.literal('EC'),
    crv: z.literal('P-256'),
    x: z.string(),
    y: z.string(),
    d: z.string(),
  }),
  tokenSet: z.object({
    iss: z.string(),
    sub: z.custom<AtprotoDid>(isAtprotoDid),
    aud: z.string(),
    scope: z.custom<AtprotoOAuthScope>((value) => typeof value === 'string'),
    access_token: z.string(),
    refresh_token: z.string().optional(),
    token_type: z.literal('DPoP'),
    expires_at: z.string().optional(),
  }),
})

/** One browser's OAuth grant. */
export type Grant = z.infer<typeof grantSchema>

export function parseGrant(value: unknown): Grant {
  return grantSchema.parse(value)
}

const STEP_UP = ':identity'

/** The id of the grant with which a session may change its DID. No cookie has it as its digest. */
export function stepUpIdOf(sessionId: string): string {
  return sessionId + STEP_UP
}

export interface GrantStore {
  /** One round trip. */
  get(id: string): Promise<Grant | undefined>
  add(grant: Grant): Promise<void>
  /** False when the grant has been removed meanwhile: a refresh must not undo a sign-out. */
  replace(grant: Grant): Promise<boolean>
  remove(grant: Grant): Promise<void>
  listFor(did: AtprotoDid): Promise<Grant[]>
  /** Notes, briefly, that the grant's browser has just been given a new cookie. */
  markSuperseded(id: string): Promise<void>
  isSuperseded(id: string): Promise<boolean>
}

const DAY_MS = 24 * 60 * 60_000
// What the reference PDS allows: a public client in total, a confidential one between refreshes.
const PUBLIC_LIFE_MS = 14 * DAY_MS
const CONFIDENTIAL_IDLE_MS = 92 * DAY_MS
/** Time to read an email, and less than its access token lasts. */
const STEP_UP_LIFE_MS = 30 * 60_000
/** Longer than a call that left with the old cookie is likely to take. */
const SUPERSEDED_MS = 30_000

export function createGrantStore(kv: KeyValueStore, sealer: Sealer): GrantStore {
  const keyOf = (id: string) => `grant:${id}`
  const indexOf = (did: AtprotoDid) => `grants:${did}`
  // The store is asked every time; this only spares decrypting an unchanged value again.
  const opened = new LRUCache<string, { sealed: string; grant: Grant }>({ max: 2000 })

  const seal = (grant: Grant) => sealer.seal(grant, keyOf(grant.id))
  async function index({ id, tokenSet }: Grant) {
    if (!id.endsWith(STEP_UP)) await kv.addMember(indexOf(tokenSet.sub), id, CONFIDENTIAL_IDLE_MS)
  }

  async function open(id: string, sealed: string) {
    const known = opened.get(id)
    if (known?.sealed === sealed) return known.grant
    const grant = grantSchema.safeParse(await sealer.open(sealed, keyOf(id))).data
    if (grant) opened.set(id, { sealed, grant })
    return grant
  }

  return {
    async get(id) {
      const sealed = await kv.get(keyOf(id))
      return sealed === undefined ? undefined : open(id, sealed)
    },
    async add(grant) {
      await kv.set(keyOf(grant.id), await seal(grant), lifeOf(grant))
      await index(grant)
    },
    async replace(grant) {
      const isPresent = await kv.setIfPresent(keyOf(grant.id), await seal(grant), lifeOf(grant))
      if (isPresent) await index(grant)
      return isPresent
    },
    async remove({ id, tokenSet }) {
      await kv.delete(keyOf(id))
      opened.delete(id)
      await kv.removeMember(indexOf(tokenSet.sub), id)
    },
    markSuperseded: (id) => kv.set(`superseded:${id}`, '', SUPERSEDED_MS),
    isSuperseded: async (id) => (await kv.get(`superseded:${id}`)) !== undefined,
    async listFor(did) {
      const grants = (await kv.members(indexOf(did))).map(async (id) => {
        const sealed = await kv.get(keyOf(id))
        if (sealed !== undefined) return open(id, sealed)
        await kv.removeMember(indexOf(did), id)
        return undefined
      })
      return (await Promise.all(grants)).filter((grant) => grant !== undefined)
    },
  }
}

/** Counted from the last refresh. The host has the last word on when a grant ends. */
function lifeOf({ id, authMethod }: Grant): number {
  if (id.endsWith(STEP_UP)) return STEP_UP_LIFE_MS
  return authMethod.method === 'none' ? PUBLIC_LIFE_MS : CONFIDENTIAL_IDLE_MS
}
