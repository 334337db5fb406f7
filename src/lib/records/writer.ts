import type { AtprotoDid } from '@atproto/did'
import type { z } from 'zod'
import { SignetError } from '#lib/platform/errors.ts'
import type { Answer } from '#lib/platform/outbound/client.ts'
import { jsonInput, type XrpcCall } from '#lib/platform/outbound/xrpc.ts'
import type { CallChain } from '#lib/wallet/chain-caller.ts'
import { WRITABLE_COLLECTIONS } from './collections.ts'
import { assertLinkHolds } from './link-guard.ts'
import type { RepoReader } from './reader.ts'
import type { RecordValidator, RecordValue } from './validator.ts'
import type {
  applyWritesInput,
  createRecordInput,
  deleteRecordInput,
  putRecordInput,
} from './write-inputs.ts'

/** Whoever may write to one repo, and the way their calls reach it. */
export interface RepoAccess {
  did: AtprotoDid
  call(call: XrpcCall): Promise<Answer>
}

/** Every write goes through here, so no record leaves without having been checked. */
export interface RepoWriter {
  did: AtprotoDid
  createRecord(input: z.infer<typeof createRecordInput>): Promise<Answer>
  putRecord(input: z.infer<typeof putRecordInput>): Promise<Answer>
  deleteRecord(input: z.infer<typeof deleteRecordInput>): Promise<Answer>
  applyWrites(input: z.infer<typeof applyWritesInput>): Promise<Answer>
  uploadBlob(blob: NonNullable<XrpcCall['input']>): Promise<Answer>
}

interface Parts {
  validator: RecordValidator
  reader: RepoReader
  callChain: CallChain
}

export function createRepoWriter(access: RepoAccess, parts: Parts): RepoWriter {
  const { validator, reader, callChain } = parts
  const { did } = access

  async function checked(
    { collection, rkey }: { collection: string; rkey?: string },
    value: RecordValue,
    at = '',
  ) {
    const record = { $type: collection, ...value }
    const issues = validator
      .check(collection, record, rkey)
      .map((issue) => ({ ...issue, path: at + issue.path }))
    if (issues.length > 0) throw new SignetError('InvalidRecord', { collection }, { issues })
    await assertLinkHolds({ collection, record, repo: did }, callChain)
    return record
  }

  /** Left to choose, a PDS gives every record a TID. */
  function keyed<Target extends { collection: string; rkey?: string }>(target: Target): Target {
    return { ...target, rkey: target.rkey ?? validator.fixedKey(target.collection) }
  }

  async function send(method: string, input: object) {
    try {
      const nsid = `com.atproto.repo.${method}`
      return await access.call({ nsid, input: jsonInput({ ...input, repo: did }) })
    } finally {
      // Also after a failure: a write whose answer was lost may still have happened.
      reader.forget(did)
    }
  }

  return {
    did,
    createRecord: async (input) =>
      send('createRecord', { ...keyed(input), record: await checked(input, input.record) }),
    putRecord: async (input) =>
      send('putRecord', { ...input, record: await checked(input, input.record) }),
    deleteRecord: async (input) => send('deleteRecord', writable(input)),
    async applyWrites(input) {
      const writes = input.writes.map(async (write, index) =>
        'value' in write
          ? { ...keyed(write), value: await checked(write, write.value, `writes.${index}.value.`) }
          : writable(write),
      )
      return send('applyWrites', { ...input, writes: await Promise.all(writes) })
    },
    uploadBlob: (input) => access.call({ nsid: 'com.atproto.repo.uploadBlob', input }),
  }
}

function writable<Target extends { collection: string }>(target: Target): Target {
  if (WRITABLE_COLLECTIONS.includes(target.collection)) return target
  throw new SignetError('CollectionNotAllowed', { collection: target.collection })
}
