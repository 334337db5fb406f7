import { isDeepStrictEqual } from 'node:util'
import type { AtprotoDid } from '@atproto/did'
import { z } from 'zod'
import { unlessRefused } from '#lib/core/encoding/coded-error.ts'
import { signPlcOperation } from '#lib/core/identity/plc-operation.ts'
import { parseDidKey, toDidKey } from '#lib/core/keys/did-key.ts'
import { isAtprotoKeyType } from '#lib/core/keys/key.ts'
import { parsePrivateKey } from '#lib/core/keys/parse-key.ts'
import { createSigner } from '#lib/core/keys/signer.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { parseAnswer } from '#lib/platform/outbound/xrpc.ts'
import { GROUP_SERVICE_ID, SERVICE_TYPE } from '../names.ts'
import type { Group } from '../store/groups.ts'
import type { GroupServiceDependencies } from './dependencies.ts'
import { callAsGroup } from './group-pds.ts'

/** The public half only. The private one stays in its owner's browser. */
export const recoveryKeySchema = z.string().refine((did) => {
  const key = unlessRefused(() => parseDidKey(did))
  return !!key && isAtprotoKeyType(key.type) && toDidKey(key) === did
}, 'Not the did:key of a p256 or k256 key')

interface Change {
  did: AtprotoDid
  /** The service's own, as a private multikey. */
  rotationKey: string
  recoveryKey: string | undefined
  /** Given these, every other key below the service's is removed too. */
  hostKeys?: string[]
}

export async function hostKeysOf(deps: GroupServiceDependencies, group: Group): Promise<string[]> {
  const answer = await callAsGroup(deps, group, {
    nsid: 'com.atproto.identity.getRecommendedDidCredentials',
  })
  return parseAnswer(z.object({ rotationKeys: z.array(z.string()).min(1) }), answer).rotationKeys
}

/** Who can change the DID now. An earlier owner may have undone a change, or left a key behind. */
export async function describeKeys(
  deps: GroupServiceDependencies,
  group: Group,
  rotationKey: string,
) {
  const [{ state }, hostKeys] = await Promise.all([
    deps.plc.history(group.did),
    hostKeysOf(deps, group),
  ])
  const listed = state?.rotationKeys ?? []
  const own = toDidKey(parsePrivateKey(rotationKey))
  return {
    holdsRotationKey: listed.includes(own),
    unlistedRotationKey: listed.includes(own) ? undefined : own,
    recoveryKey: listed.find((key) => key === group.recovery_key),
    otherRotationKeys: listed.filter(
      (key) => ![own, group.recovery_key, ...hostKeys].includes(key),
    ),
  }
}

/**
 * Makes the owner's recovery key the only one above the service's, and names this service in the
 * group's document. The list that a PDS recommends is not used: it would drop both keys.
 */
export async function updateGroupIdentity(
  deps: GroupServiceDependencies,
  change: Change,
): Promise<void> {
  const { did, recoveryKey, hostKeys } = change
  const key = parsePrivateKey(change.rotationKey)
  const own = toDidKey(key)
  const { state, head } = await deps.plc.history(did)
  if (!state?.rotationKeys.includes(own)) {
    throw new SignetError('CredentialMissing', { name: 'rotationKey' })
  }

  const listed = state.rotationKeys
  const kept = hostKeys
    ? [own, ...listed.filter((one) => hostKeys.includes(one))]
    : listed.slice(listed.indexOf(own))
  if (recoveryKey && kept.includes(recoveryKey)) {
    throw new SignetError(
      'InvalidRequest',
      {},
      { issues: [{ path: 'recoveryKey', problem: 'alreadyListed' }] },
    )
  }

  const service = { type: SERVICE_TYPE, endpoint: deps.config.publicUrl }
  const wanted = {
    ...state,
    rotationKeys: recoveryKey ? [recoveryKey, ...kept] : kept,
    services: { ...state.services, [GROUP_SERVICE_ID]: service },
  }
  if (isDeepStrictEqual(wanted, state)) return
  try {
    await deps.plc.submit(
      did,
      await signPlcOperation({ state: wanted, prev: head }, createSigner(key)),
    )
  } finally {
    await deps.noteIdentityChange(did)
  }
}
