import { z } from 'zod'
import { hostCredentialsSchema } from '#lib/core/identity/plc-guards.ts'
import { PDS_SERVICE } from '#lib/core/identity/plc-operation.ts'
import { assertOperationMatches, planPlcChange } from '#lib/core/identity/plc-plan.ts'
import { asWebUrl } from '#lib/core/identity/web-url.ts'
import { explainDirectoryLimit } from '#lib/network/directory/plc-refusal.ts'
import { hasCode, SignetError } from '#lib/platform/errors.ts'
import { jsonInput, parseAnswer } from '#lib/platform/outbound/xrpc.ts'
import { CliError } from './errors.ts'
import { openPdsSession } from './pds-session.ts'
import { assertStillCurrent, confirm, type ChangeJob } from './plc-confirm.ts'
import { nameRefusal } from './plc-log.ts'
import { ask, readSecret } from './prompt.ts'

const method = (name: string) => `com.atproto.identity.${name}`
const signedSchema = z.object({ operation: z.looseObject({}) })

export async function changeThroughPds(job: ChangeJob) {
  const { context, history, changes, options } = job
  const { did, state } = history
  const pds = asWebUrl(state?.services[PDS_SERVICE.name]?.endpoint ?? '')
  if (!pds) throw new SignetError('NoPds', { did })
  const password = await readSecret(options.passwordFile, context.env.SIGNET_PASSWORD, {
    question: `Password at ${pds.host}: `,
    otherwise: 'Give the password with --password-file or SIGNET_PASSWORD, or sign with --key.',
  })
  const { outbound } = await context.network()
  await using session = await openPdsSession(outbound, pds.origin, { identifier: did, password })

  const credentials = await session.call({ nsid: method('getRecommendedDidCredentials') })
  const plan = planPlcChange(history, changes, parseAnswer(hostCredentialsSchema, credentials))
  await confirm(job, plan)

  if (!options.code) {
    await session.call({ nsid: method('requestPlcOperationSignature'), input: null }).catch(explain)
  }
  const code =
    options.code ??
    (await ask({
      question: `Code that ${pds.host} has emailed you: `,
      otherwise: 'A code was emailed. Run the same command again with --code.',
    }))
  await assertStillCurrent(job, plan)

  const input = jsonInput({ token: code.trim(), ...plan.fields })
  const signed = await session.call({ nsid: method('signPlcOperation'), input })
  const { operation } = parseAnswer(signedSchema, signed)
  assertOperationMatches(plan, operation)
  await session
    .call({ nsid: method('submitPlcOperation'), input: jsonInput({ operation }) })
    .catch(explainDirectoryLimit)
    .catch(nameRefusal)
  return { plan, operation }
}

/** The PDS says only "Bad token scope". */
function explain(error: unknown): never {
  if (!hasCode(error, 'InvalidToken', 'InsufficientScope')) throw error
  throw new CliError('appPassword', "An app password cannot change a DID. Use the account's own.")
}
