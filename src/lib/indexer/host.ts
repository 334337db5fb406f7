import type { AtprotoDid } from '@atproto/did'
import { z } from 'zod'
import type { Directory } from '#lib/platform/directory.ts'
import type { OutboundClient } from '#lib/platform/outbound/client.ts'
import { callWithoutToken, parseAnswer, type XrpcCall } from '#lib/platform/outbound/xrpc.ts'
import { timeOfRev } from './to-row.ts'

export interface HostParts {
  directory: Directory
  outbound: OutboundClient
}

const revSchema = z.string().refine((rev) => timeOfRev(rev) !== undefined)
const statusSchema = z.object({ active: z.boolean(), status: z.string().optional() })

/** Asks an account's PDS, past the reader's cache, which a whole repo would only flush. */
export async function askHost<T>(
  { directory, outbound }: HostParts,
  did: AtprotoDid,
  schema: z.ZodType<T>,
  call: XrpcCall,
): Promise<T> {
  const { pds } = await directory.locate({ did })
  return parseAnswer(schema, await callWithoutToken(outbound, pds, call))
}

export function repoStatus(parts: HostParts, did: AtprotoDid) {
  const call = { nsid: 'com.atproto.sync.getRepoStatus', params: { did } }
  return askHost(parts, did, statusSchema, call)
}

export async function latestRev(parts: HostParts, did: AtprotoDid): Promise<string> {
  const call = { nsid: 'com.atproto.sync.getLatestCommit', params: { did } }
  return (await askHost(parts, did, z.object({ rev: revSchema }), call)).rev
}
