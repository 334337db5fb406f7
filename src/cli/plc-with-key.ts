import { keysThatCameWithHost } from '#lib/core/identity/plc-history.ts'
import { assertMaySign, planPlcChange, signPlcPlan } from '#lib/core/identity/plc-plan.ts'
import { toDidKey } from '#lib/core/keys/did-key.ts'
import { CliError } from './errors.ts'
import { assertStillCurrent, confirm, type ChangeJob } from './plc-confirm.ts'
import { nameRefusal } from './plc-log.ts'
import { readSigner } from './read-key.ts'

export async function changeWithKey(job: ChangeJob, keyFile: string) {
  const { context, history, changes, options } = job
  const plan = planPlcChange(history, changes)
  const signer = await readSigner(context, keyFile, options)
  assertMaySign(plan, signer)

  // Only a signed-in caller can ask a PDS which key is its own, so the log has to tell.
  const hostKey = keysThatCameWithHost(history).find(
    (key) =>
      key !== toDidKey(signer.publicKey) &&
      plan.before.rotationKeys.includes(key) &&
      !plan.after.rotationKeys.includes(key),
  )
  if (hostKey && !options.force) {
    throw new CliError(
      'dropsHostRotationKey',
      `${hostKey} came with the account's PDS, which cannot change the handle without its key. Add --force to remove it.`,
    )
  }

  await confirm(job, plan)
  await assertStillCurrent(job, plan)
  const operation = await signPlcPlan(plan, signer)
  const { plc } = await context.network()
  await plc.submit(plan.did, operation).catch(nameRefusal)
  return { plan, operation }
}
