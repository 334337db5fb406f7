import type { AtprotoDid } from '@atproto/did'
import { z } from 'zod'
import { isAccountDid, type RecordEvent } from '../events.ts'

export const accountDid = z.custom<AtprotoDid>(isAccountDid)

/** How Jetstream and Tap both describe a change to one record. */
export const operationFields = {
  rev: z.string(),
  collection: z.string(),
  rkey: z.string(),
  cid: z.string().optional(),
  record: z.unknown().optional(),
}

export function recordEvent(
  did: AtprotoDid,
  action: string,
  { rev, collection, rkey, cid = '', record }: z.infer<z.ZodObject<typeof operationFields>>,
): RecordEvent {
  const content = action === 'delete' ? undefined : { cid, value: record }
  return { kind: 'record', did, collection, rkey, rev, content }
}
