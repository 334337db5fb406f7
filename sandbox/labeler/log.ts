import { EventEmitter } from 'node:events'
import type { Keypair } from '@atproto/crypto'
import { encode } from '@atproto/lex-cbor'
import { z } from 'zod'
import { readJsonFile, writeJsonFile } from '../json-file.ts'

export const draftSchema = z.object({
  uri: z.string(),
  val: z.string(),
  cid: z.string().optional(),
  neg: z.boolean().optional(),
  exp: z.string().optional(),
  cts: z.string().optional(),
})

export type Draft = z.infer<typeof draftSchema>
export type SignedLabel = Draft & { ver: 1; src: string; sig: { $bytes: string } }
export type LabelLog = ReturnType<typeof openLabelLog>

/** Every label that was ever made, in order. A label's place in it, from 1, is its sequence number. */
export function openLabelLog(path: string, did: string, key: Keypair) {
  const labels = readJsonFile<SignedLabel[]>(path, [])
  const growth = new EventEmitter<{ label: [] }>().setMaxListeners(0)
  return {
    labels,
    growth,
    /** With another `signer`, it makes a label that must not be believed. */
    async add(draft: Draft, signer = key): Promise<SignedLabel> {
      const label = { ver: 1 as const, src: did, cts: new Date().toISOString(), ...draft }
      const $bytes = Buffer.from(await signer.sign(encode(label))).toString('base64')
      const signed = { ...label, sig: { $bytes } }
      labels.push(signed)
      writeJsonFile(path, labels)
      growth.emit('label')
      return signed
    },
  }
}
