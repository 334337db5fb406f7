import { randomBytes } from 'node:crypto'
import { z } from 'zod'
import { countGraphemes } from '#lib/core/encoding/graphemes.ts'
import { toDidKey } from '#lib/core/keys/did-key.ts'
import { generateKey } from '#lib/core/keys/generate-key.ts'
import { toMultikey } from '#lib/core/keys/multikey.ts'
import { parsePrivateKey } from '#lib/core/keys/parse-key.ts'
import { TEXT_LIMITS } from '#lib/features/profile/fields.ts'
import { CERTIFIED_PROFILE } from '#lib/network/lexicons/collections.ts'
import { PdsError, SignetError } from '#lib/platform/errors.ts'
import {
  callWithoutToken,
  decodeAnswer,
  jsonInput,
  parseAnswer,
} from '#lib/platform/outbound/xrpc.ts'
import { atprotoDidSchema } from '#lib/platform/parse.ts'
import { randomToken } from '#lib/platform/tokens.ts'
import {
  createAppPassword,
  logIn,
  revokeAppPassword,
  toSession,
  type PasswordSession,
} from '../password-session.ts'
import type { GroupServiceDependencies } from '../service/dependencies.ts'
import { recoveryKeySchema, updateGroupIdentity } from '../service/group-identity.ts'
import { relayingFailure } from '../service/group-pds.ts'
import { insertGroup } from '../service/insert-group.ts'
import { didSchema, noInput, serviceMethod } from '../service/method.ts'
import { withinQuota } from '../service/quota.ts'
import { chooseSignUp, explainRefusal, type SignUp } from '../service/sign-up.ts'
import {
  openCredentials,
  requireCredential,
  sealCredentials,
  stalePassword,
  type Credentials,
} from '../store/credentials.ts'
import { registrationsOf } from '../store/registrations.ts'

const APP_PASSWORD_NAME = 'group-service'

const displayNameSchema = z
  .string()
  .trim()
  .refine(
    (text) => countGraphemes(text) <= TEXT_LIMITS.displayName && Buffer.byteLength(text) <= 640,
    `Use at most ${TEXT_LIMITS.displayName} characters`,
  )

export const registerSchema = z.object({
  handle: z.string().regex(/^[a-zA-Z0-9-]{1,63}$/, 'Use one label of letters, digits and hyphens'),
  ownerDid: didSchema,
  email: z.email().optional(),
  recoveryKey: recoveryKeySchema.optional(),
  displayName: displayNameSchema.optional(),
})

type Registration = { owner_did: string; handle: string }

/** Its secrets are stored before the host is called, so that each later step can be done again. */
export const register = serviceMethod({
  on: 'caller',
  shape: 'json',
  input: registerSchema,
  async run(input, deps, caller) {
    if (caller !== input.ownerDid) {
      throw new SignetError('AuthenticationRequired', { why: 'notOwner' })
    }
    const label = input.handle.toLowerCase()
    return relayingFailure(new URL(deps.config.groups.pdsUrl).host, async () => {
      const signUp = await chooseSignUp(deps, caller, label)
      const handle = label + signUp.ending
      const registration = { owner_did: caller, handle }
      return withinQuota(deps, { owner: caller, by: 'register', handle }, async () => {
        const kept = await keepSecrets(deps, registration, input)
        const email =
          kept.wanted.email ??
          `${input.handle}-${randomBytes(4).toString('hex')}@group${signUp.ending}`
        const session = await openAccount(deps, signUp, registration, kept, email)
        await finish(deps, registration, session, kept)
        return { groupDid: session.did, handle }
      })
    })
  },
})

export const listRegistrations = serviceMethod({
  on: 'caller',
  shape: 'query',
  input: noInput,
  run: async (_input, { db }, caller) => ({ registrations: await registrationsOf(db, caller) }),
})

async function openAccount(
  deps: GroupServiceDependencies,
  signUp: SignUp,
  registration: Registration,
  { password, rotationKey, isResumed }: Kept,
  email: string,
) {
  const { db, outbound } = deps
  const { url } = signUp.host
  const { handle } = registration
  const earlier = isResumed && (await logIn(outbound, url, { identifier: handle, password }))
  if (earlier) return earlier

  const recoveryKey = toDidKey(parsePrivateKey(rotationKey))
  const input = jsonInput({
    handle,
    email,
    password,
    recoveryKey,
    inviteCode: signUp.inviteCode,
  })
  try {
    const answer = await callWithoutToken(outbound, url, {
      nsid: 'com.atproto.server.createAccount',
      input,
    })
    return toSession(outbound, url, answer)
  } catch (cause) {
    // Only a refusal proves that this call made no account.
    if (!(cause instanceof PdsError) || cause.status !== 400) throw cause
    const hasHolder = /^Handle already taken/.test(cause.message)
    if (isResumed && (await mayHaveAccount(deps, url, { handle, recoveryKey, hasHolder }))) {
      throw stalePassword()
    }
    await forget(db, registration)
    const isTaken = hasHolder || cause.code === 'HandleNotAvailable'
    throw isTaken
      ? new SignetError('HandleNotAvailable', { handle }, { cause })
      : explainRefusal(signUp, cause)
  }
}

/** Whether an earlier try may have made the account. Its secrets are then the only way in, and stay. */
async function mayHaveAccount(
  { outbound, plc }: GroupServiceDependencies,
  url: string,
  { handle, recoveryKey, hasHolder }: { handle: string; recoveryKey: string; hasHolder: boolean },
): Promise<boolean> {
  const call = { nsid: 'com.atproto.identity.resolveHandle', params: { handle } }
  const answer = await callWithoutToken(outbound, url, call).catch((error: unknown) => {
    if (!(error instanceof PdsError) || error.status !== 400) throw error
  })
  // A host does not name the holder of a handle while that account is deactivated.
  if (!answer) return hasHolder
  const { did } = parseAnswer(z.object({ did: atprotoDidSchema }), answer)
  if (!did.startsWith('did:plc:')) return false
  return !!(await plc.history(did)).state?.rotationKeys.includes(recoveryKey)
}

type Kept = Awaited<ReturnType<typeof keepSecrets>>

async function keepSecrets(
  { db, sealer }: GroupServiceDependencies,
  registration: Registration,
  wanted: NonNullable<Credentials['wanted']>,
) {
  const begun = await db
    .selectFrom('group_registrations')
    .selectAll()
    .where((row) => row.and(registration))
    .executeTakeFirst()
  if (begun) {
    const password = await requireCredential(sealer, begun, 'password')
    return {
      password,
      rotationKey: await requireCredential(sealer, begun, 'rotationKey'),
      wanted: { ...(await openCredentials(sealer, begun))?.wanted, ...wanted },
      isResumed: true,
    }
  }
  const secrets = {
    password: randomToken(),
    rotationKey: toMultikey(await generateKey('k256')),
    wanted,
  }
  const credentials = await sealCredentials(sealer, registration, secrets)
  await db
    .insertInto('group_registrations')
    .values({ ...registration, credentials })
    .execute()
  return { ...secrets, isResumed: false }
}

async function finish(
  deps: GroupServiceDependencies,
  registration: Registration,
  session: PasswordSession,
  { password, rotationKey, wanted: { email, recoveryKey, displayName } }: Kept,
): Promise<void> {
  const { did } = session
  const { owner_did: owner, handle } = registration
  await updateGroupIdentity(deps, { did, rotationKey, recoveryKey })
  if (displayName) {
    const record = { $type: CERTIFIED_PROFILE, displayName, createdAt: new Date().toISOString() }
    const write = { repo: did, collection: CERTIFIED_PROFILE, rkey: 'self', record }
    const answer = await session.call({
      nsid: 'com.atproto.repo.putRecord',
      input: jsonInput(write),
    })
    await deps.noteWrite(did, write, decodeAnswer(answer))
  }
  // An earlier try may have made one, whose answer is lost.
  await revokeAppPassword(session, APP_PASSWORD_NAME)
  const appPassword = await createAppPassword(session, APP_PASSWORD_NAME)

  const secrets = { appPassword, rotationKey, password }
  const group = {
    did,
    pds: (await deps.directory.locate({ did })).pds,
    credentials: await sealCredentials(deps.sealer, { did }, secrets),
    recovery_key: recoveryKey ?? null,
    recovery_key_set_by: recoveryKey ? owner : null,
    sign_in_held_by: email ? owner : null,
  }
  await deps.db.transaction().execute(async (tx) => {
    await insertGroup(tx, group, owner, { action: 'group.register', detail: { handle } })
    await forget(tx, registration)
  })
}

async function forget(
  db: GroupServiceDependencies['db'],
  registration: Registration,
): Promise<void> {
  await db
    .deleteFrom('group_registrations')
    .where((row) => row.and(registration))
    .execute()
}
