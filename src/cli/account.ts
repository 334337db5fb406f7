import type { AtprotoDid } from '@atproto/did'
import { parseTypedActor } from '#lib/identity/actor.ts'
import type { Directory } from '#lib/platform/directory.ts'
import { CliError } from './errors.ts'

/** A handle counts only if its DID's document names it in return. */
export async function didIn(directory: Directory, account: string): Promise<AtprotoDid> {
  const actor = parseTypedActor(account)
  if (!actor)
    throw new CliError('invalidAccount', `${account} is not a handle or an account's DID.`)
  return 'did' in actor ? actor.did : (await directory.locate(actor)).did
}
