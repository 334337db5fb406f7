import { describeAccountHost, type AccountHost } from '#lib/network/directory/account-host.ts'
import type { GroupConfig } from '#lib/platform/config/config.ts'
import { SignetError, type PdsError } from '#lib/platform/errors.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'
import { registrationsOf } from '../store/registrations.ts'
import type { GroupServiceDependencies } from './dependencies.ts'

/** Each obstacle to making a group's account, with the error that the host itself names for it. */
const ERROR_CODES = {
  phoneVerification: 'InvalidPhoneVerification',
  inviteCode: 'InvalidInviteCode',
  noEndings: 'UnsupportedDomain',
} as const

export type SignUpObstacle = keyof typeof ERROR_CODES

/** What a host says about making an account there. An invite code that is spent does not show. */
export interface SignUp {
  host: AccountHost
  /** The ending of new groups' handles. */
  ending: string
  inviteCode: string | undefined
  obstacle: SignUpObstacle | undefined
}

export async function readSignUp(
  outbound: OutboundClient,
  { pdsUrl, inviteCode }: Pick<GroupConfig, 'pdsUrl' | 'inviteCode'>,
): Promise<SignUp> {
  const host = await describeAccountHost(outbound, { pds: pdsUrl })
  const [ending = `.${new URL(host.url).hostname}`] = host.domains
  return { host, ending, inviteCode, obstacle: findObstacle(host, inviteCode) }
}

function findObstacle(host: AccountHost, inviteCode?: string): SignUpObstacle | undefined {
  if (host.needsPhoneVerification) return 'phoneVerification'
  if (host.needsInviteCode && !inviteCode) return 'inviteCode'
  return host.domains.length === 0 ? 'noEndings' : undefined
}

/** Where a group's account is to be made. One that was begun may exist already, so no obstacle stops it here. */
export async function chooseSignUp(
  { db, outbound, config }: GroupServiceDependencies,
  owner: string,
  label: string,
): Promise<SignUp> {
  const begun = (await registrationsOf(db, owner))
    .map(({ handle }) => handle)
    .filter((handle) => handle.startsWith(`${label}.`))
  const signUp = await readSignUp(outbound, config.groups)
  if (begun.includes(label + signUp.ending)) return signUp
  if (begun.length > 0) {
    // It may be from before groups had a host of their own.
    const former = await readSignUp(outbound, { pdsUrl: config.pdsUrl, inviteCode: undefined })
    if (begun.includes(label + former.ending)) return former
  }
  // A host that lists no ending may still take its own name as one, so it is left to say no.
  if (signUp.obstacle && signUp.obstacle !== 'noEndings') {
    throw signUpError(signUp.host, signUp.obstacle)
  }
  return signUp
}

function signUpError({ url }: AccountHost, obstacle: SignUpObstacle): SignetError {
  return new SignetError(ERROR_CODES[obstacle], { host: new URL(url).host })
}

/** A host words these refusals for the users of its own app, who can update it or type a code. */
export function explainRefusal({ host, obstacle }: SignUp, refusal: PdsError): Error {
  const code = Object.values(ERROR_CODES).find((one) => one === refusal.code)
  if (code) return new SignetError(code, { host: refusal.host }, { cause: refusal })
  return obstacle ? signUpError(host, obstacle) : refusal
}
