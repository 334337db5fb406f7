import { Secp256k1Keypair } from '@atproto/crypto'
import type { PDS } from '@atproto/pds'
import { createAccount, putRecord } from '../accounts.ts'

export interface LabelerIdentity {
  did: string
  privateKey: string
  port: number
}

export const REASON_TYPES = ['reasonSpam', 'reasonOther'].map(
  (name) => `com.atproto.moderation.defs#${name}`,
)

/** An account on the PDS whose DID also names a label key and a labeler, as a real labeler's does. */
export async function createLabelerIdentity(
  host: { url: string; pds: PDS },
  handle: string,
  port: number,
): Promise<LabelerIdentity> {
  const account = await createAccount(host.url, handle)
  const key = await Secp256k1Keypair.create({ exportable: true })
  const { plcClient, plcRotationKey } = host.pds.ctx
  await plcClient.updateData(account.did, plcRotationKey, (last) => ({
    ...last,
    verificationMethods: { ...last.verificationMethods, atproto_label: key.did() },
    services: {
      ...last.services,
      atproto_labeler: { type: 'AtprotoLabeler', endpoint: `http://localhost:${port}` },
    },
  }))
  await host.pds.ctx.idResolver.did.resolve(account.did, true)
  await putRecord(account, 'app.bsky.labeler.service', 'self', {
    policies: { labelValues: ['!takedown', 'high-quality', 'likely-test'] },
    reasonTypes: REASON_TYPES,
    subjectTypes: ['account', 'record'],
    createdAt: new Date().toISOString(),
  })
  return { did: account.did, privateKey: Buffer.from(await key.export()).toString('hex'), port }
}
