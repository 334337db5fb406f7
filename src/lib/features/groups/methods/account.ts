import { isValidHandle, isValidNsid } from '@atproto/syntax'
import { z } from 'zod'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { oneAtATime } from '#lib/platform/kv/one-at-a-time.ts'
import { callWithoutToken, jsonInput } from '#lib/platform/outbound/xrpc.ts'
import { withAppPassword } from '../password-session.ts'
import type { Operation } from '../roles.ts'
import {
  describeKeys,
  hostKeysOf,
  recoveryKeySchema,
  updateGroupIdentity,
} from '../service/group-identity.ts'
import { logInAsGroup } from '../service/group-login.ts'
import { callAsGroup, relayingFailure } from '../service/group-pds.ts'
import { groupMethod, noInput, type GroupCall } from '../service/method.ts'
import {
  openCredentials,
  requireCredential,
  sealCredentials,
  stalePassword,
  type Credentials,
} from '../store/credentials.ts'
import { findGroup, updateGroup, type Group } from '../store/groups.ts'
import { passwordSchema } from './lifecycle.ts'

export const describe = groupMethod({
  shape: 'query',
  action: 'group.describe',
  input: noInput,
  async run(_input, { deps, group, authorize }) {
    await authorize('group.describe')
    const held = await openCredentials(deps.sealer, group)
    // The host may take a stale app password again, and nobody need write to find that out.
    if (group.app_password_refusal) {
      await unlessSlowOrDown(
        callAsGroup(deps, group, { nsid: 'com.atproto.server.getSession' }),
        5000,
      )
    }
    // While the directory or the host is down, this stays out and the rest is as last set.
    const keys =
      held?.rotationKey &&
      (await unlessSlowOrDown(describeKeys(deps, group, held.rotationKey), 5000))
    const marks = (await findGroup(deps.db, group.did)) ?? group
    return {
      groupDid: group.did,
      pds: group.pds,
      adminOnlyCollections: group.admin_only_collections,
      recoveryKey: group.recovery_key ?? undefined,
      recoveryKeySetBy: group.recovery_key_set_by ?? undefined,
      holdsPassword: !!held?.password && marks.password_refusal !== 'wrongPassword',
      passwordRefusal: marks.password_refusal ?? undefined,
      appPasswordRefusal: marks.app_password_refusal ?? undefined,
      holdsRotationKey: !!held?.rotationKey,
      signInHeldBy: group.sign_in_held_by ?? undefined,
      ...(keys || undefined),
    }
  },
})

export const setAdminOnly = groupMethod({
  shape: 'json',
  action: 'group.setAdminOnly',
  input: z.object({ collections: z.array(z.string().refine(isValidNsid, 'Not an NSID')).max(100) }),
  run(input, { group, audit, change }) {
    const collections = [...new Set(input.collections)].sort()
    audit.note({ collections })
    return change('group.setAdminOnly', async (tx) => {
      await updateGroup(tx, group.did, { admin_only_collections: collections })
      return { collections }
    })
  },
})

/** A change at the group's host. It is audited before it is made, and `work` gives what to store. */
function accountMethod<Schema extends z.ZodType>(
  action: Operation,
  input: Schema,
  work: (input: z.output<Schema>, call: GroupCall) => Promise<Partial<Group> | undefined>,
) {
  return groupMethod({
    shape: 'json',
    action,
    input,
    async run(parsed, call) {
      const { deps, audit } = call
      const { did, pds } = call.group
      await call.authorize(action)
      return oneAtATime(deps, `group-account:${did}`, async () => {
        const group = (await findGroup(deps.db, did)) ?? call.group
        await audit.begin(deps.db)
        const fields = await relayingFailure(new URL(pds).host, () =>
          work(parsed, { ...call, group }),
        )
        if (fields) await updateGroup(deps.db, did, fields)
        await audit.permit(deps.db)
        return { groupDid: did }
      })
    },
  })
}

async function withCredentials({ deps: { sealer }, group }: GroupCall, changes: Credentials) {
  const held = await openCredentials(sealer, group)
  // The right secret would still open them, so they are not written over.
  if (!held) throw new SignetError('CredentialsLocked')
  return sealCredentials(sealer, group, { ...held, ...changes })
}

export const updateHandle = accountMethod(
  'group.updateHandle',
  z.object({ handle: z.string().toLowerCase().refine(isValidHandle, 'Not a handle') }),
  async ({ handle }, { deps, group, audit }) => {
    audit.note({ handle })
    try {
      await callAsGroup(deps, group, {
        nsid: 'com.atproto.identity.updateHandle',
        input: jsonInput({ handle }),
      })
      return undefined
    } finally {
      await deps.noteIdentityChange(group.did)
    }
  },
)

export const setRecoveryKey = accountMethod(
  'group.setRecoveryKey',
  z.object({ recoveryKey: recoveryKeySchema }),
  async ({ recoveryKey }, { deps, group, caller, audit }) => {
    audit.note({ recoveryKey })
    const rotationKey = await requireCredential(deps.sealer, group, 'rotationKey')
    await updateGroupIdentity(deps, {
      did: group.did,
      rotationKey,
      recoveryKey,
      hostKeys: await hostKeysOf(deps, group),
    })
    return { recovery_key: recoveryKey, recovery_key_set_by: caller.did }
  },
)

/** Hands the account's sign-in to the owner: the host mails them a code with which to set a password. */
export const setEmail = accountMethod(
  'group.setEmail',
  z.object({ email: z.email() }),
  async ({ email }, call) => {
    const { deps, group } = call
    const password = await requireCredential(deps.sealer, group, 'password')
    const session = await logInAsGroup(deps, group, 'password', password)
    if (!session) throw stalePassword()
    const input = jsonInput({ email })
    await session.call({ nsid: 'com.atproto.server.updateEmail', input })
    await updateGroup(deps.db, group.did, { sign_in_held_by: call.caller.did })
    await callWithoutToken(deps.outbound, group.pds, {
      nsid: 'com.atproto.server.requestPasswordReset',
      input,
    })
    return undefined
  },
)

/** For when the old one was revoked, or the account has moved to another host. */
export const setAppPassword = accountMethod(
  'group.setAppPassword',
  z.object({ appPassword: passwordSchema }),
  async ({ appPassword: password }, call) => {
    const { directory, outbound } = call.deps
    const { did, pds } = await directory.locate({ did: call.group.did }, { fresh: true })
    // The old host's password must not be sent to a new one.
    const hasMoved = pds !== call.group.pds
    return withAppPassword(outbound, { did, pds, password }, async (appPassword) => ({
      pds,
      credentials: await withCredentials(call, {
        ...(hasMoved && { password: undefined }),
        appPassword,
      }),
      app_password_refusal: null,
      ...(hasMoved && { password_refusal: null }),
    }))
  },
)
