import { z } from 'zod'
import type { Session } from '#lib/auth/session.ts'
import { unlessRefused } from '#lib/core/encoding/coded-error.ts'
import { diffPlcStates } from '#lib/core/identity/plc-difference.ts'
import { hostCredentialsSchema } from '#lib/core/identity/plc-guards.ts'
import {
  assertOperationMatches,
  assertPlanIsCurrent,
  planPlcChange,
  type PlcPlan,
} from '#lib/core/identity/plc-plan.ts'
import { parseDidKey } from '#lib/core/keys/did-key.ts'
import { explainDirectoryLimit } from '#lib/network/directory/plc-refusal.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { jsonInput, parseAnswer } from '#lib/platform/outbound/xrpc.ts'
import { randomToken } from '#lib/platform/tokens.ts'
import type { AccountDependencies } from './dependencies.ts'

/** A change that a person has begun. It is kept on the server, so that no link can plant one. */
export interface PendingChange {
  id: string
  plan: PlcPlan
  /** The page that it was begun on. */
  from: 'identity' | 'keys'
  /** Once the host has signed it. The emailed code is then spent, and a retry needs none. */
  operation?: unknown
}

const LIFE_MS = 60 * 60_000
const METHODS = 'com.atproto.identity.'

const text = z.string().max(2048)
/** The library would also take a private key here, which must never be sent to a server. */
const key = text.refine(
  (did) => unlessRefused(() => parseDidKey(did)),
  'Not the did:key of a public key',
)

export const changeSchema = z.object({
  from: z.enum(['identity', 'keys']).default('identity'),
  change: z.discriminatedUnion('action', [
    z.object({ action: z.enum(['addAlias', 'removeAlias']), alias: text }),
    z.object({ action: z.literal('addRotationKey'), key, position: z.int().optional() }),
    z.object({ action: z.literal('removeRotationKey'), key: text }),
    z.object({ action: z.literal('addVerificationMethod'), name: text, key }),
    z.object({ action: z.literal('removeVerificationMethod'), name: text }),
  ]),
})

export type ChangeRequest = z.infer<typeof changeSchema>
export type BegunChange = Pick<PlcPlan, 'differences'> & { id: string }

export const namesChange = z.object({ id: z.string() })

const keyOf = ({ id }: Session) => `identity-change:${id}`

async function keep({ kv, sealer }: AccountDependencies, session: Session, pending: PendingChange) {
  await kv.set(keyOf(session), await sealer.seal(pending, keyOf(session)), LIFE_MS)
}

export async function findChange(
  { kv, sealer }: AccountDependencies,
  session: Session,
): Promise<PendingChange | undefined> {
  const sealed = await kv.get(keyOf(session))
  return sealed
    ? ((await sealer.open(sealed, keyOf(session))) as PendingChange | undefined)
    : undefined
}

/** The id is that of the change on the person's screen, which another tab may have replaced. */
async function requireChange(
  deps: AccountDependencies,
  session: Session,
  id: string,
): Promise<PendingChange> {
  const pending = await findChange(deps, session)
  if (pending?.id !== id) throw new SignetError('NoPendingChange')
  return pending
}

/** What the person's host needs their DID to say. Asking takes no permission. */
export async function hostCredentials(session: Session) {
  return parseAnswer(
    hostCredentialsSchema,
    await session.call({ nsid: `${METHODS}getRecommendedDidCredentials` }),
  )
}

/** Every guard runs here, long before a code is asked for. */
export async function beginChange(
  deps: AccountDependencies,
  session: Session,
  { change, from }: ChangeRequest,
): Promise<BegunChange> {
  const [history, host] = await Promise.all([
    deps.plc.history(session.did),
    hostCredentials(session),
  ])
  const plan = planPlcChange(history, [change], host)
  const id = randomToken()
  await keep(deps, session, { id, plan, from })
  return { id, differences: plan.differences }
}

export async function requestCode(
  deps: AccountDependencies,
  session: Session,
  id: string,
): Promise<void> {
  const { plan } = await requireChange(deps, session, id)
  assertPlanIsCurrent(plan, (await deps.plc.history(session.did)).head)
  await deps.stepUps.call(session, {
    nsid: `${METHODS}requestPlcOperationSignature`,
    input: null,
  })
}

export async function submitChange(
  deps: AccountDependencies,
  session: Session,
  { id, code }: { id: string; code: string },
): Promise<void> {
  const pending = await requireChange(deps, session, id)
  const { plan } = pending
  const call = (method: string, input: object) =>
    deps.stepUps.call(session, { nsid: METHODS + method, input: jsonInput(input) })

  const { head, state } = await deps.plc.history(session.did)
  // An earlier try may have gone through, with only its answer lost.
  if (diffPlcStates(state, plan.after).length > 0) {
    assertPlanIsCurrent(plan, head)
    let { operation } = pending
    if (!operation) {
      const signed = await call('signPlcOperation', { token: code, ...plan.fields })
      operation = parseAnswer(z.object({ operation: z.looseObject({}) }), signed).operation
      assertOperationMatches(plan, operation)
      await keep(deps, session, { ...pending, operation })
    }
    await call('submitPlcOperation', { operation }).catch(explainDirectoryLimit)
  }
  await deps.noteIdentityChange(session.did)
  await endChange(deps, session)
}

/** Forgets the change, and gives the permission for it back. */
export async function endChange(
  { kv, stepUps }: AccountDependencies,
  session: Session,
): Promise<void> {
  await stepUps.drop(session)
  await kv.delete(keyOf(session))
}
