import type { AtprotoDid } from '@atproto/did'
import { z } from 'zod'
import type { Onlooker } from '#lib/features/profile/onlooker.ts'
import type { RecordValidator } from '#lib/network/lexicons/validator.ts'
import type { FoundRecord } from '#lib/network/repo/found-record.ts'
import type { RecordPageRequest } from '#lib/network/repo/pager.ts'
import type { StrongRef } from '#lib/network/repo/save-edit.ts'
import type { RepoWriter } from '#lib/network/repo/writer.ts'
import type { Freshness } from '#lib/platform/brief-cache.ts'
import type { RecordDependencies } from './dependencies.ts'
import { acknowledge, acknowledgeSchema } from './edit/acknowledge.ts'
import {
  attachCountersignature,
  attachSchema,
  countersign,
  countersignSchema,
  detachSchema,
  detachSignature,
  fetchProven,
  findOwnProof,
  tryProof,
  type TriedProof,
} from './edit/countersign.ts'
import { seenSchema } from './edit/own-record.ts'
import { recordEditSchema, saveRecord } from './edit/save-record.ts'
import { upgradeRecord } from './edit/upgrade.ts'
import { createSourceLoader, requireRecord, type SourceLoader } from './read/loader.ts'
import { createPageLoader, type PageLoader } from './read/page-loader.ts'
import {
  requireRecordInPath,
  showRecordInPath,
  type RecordSegments,
  type ShownRecord,
} from './read/record-in-path.ts'
import {
  listCollections,
  listPage,
  listWaiting,
  type CollectionCount,
  type FoundPage,
} from './read/repo-listing.ts'
import { withVerdicts, type CheckedRecord } from './read/verdicts.ts'
import { answerVerifyRequest, type VerifyAnswer, type VerifyRequest } from './verify-request.ts'

type Write<Schema extends z.ZodType, Result = StrongRef> = (
  writer: RepoWriter,
  input: z.infer<Schema>,
) => Promise<Result>

/** Reading, editing, answering and countersigning records. */
export interface Records {
  validator: RecordValidator
  /** The record as its host serves it. Throws `NotFound` unless it is there. */
  get(uri: string, options?: Freshness): Promise<FoundRecord>
  getByPath(segments: RecordSegments, options?: Freshness): Promise<FoundRecord>
  /** The record of a public page, as the index has it. */
  showByPath(segments: RecordSegments): Promise<ShownRecord>
  /** The record as its repo's signed commit has it. */
  getProven(uri: string): Promise<FoundRecord>
  exists(at: { did: AtprotoDid; collection: string; rkey: string }): Promise<boolean>
  withVerdicts(shown: ShownRecord, isOwn: boolean): Promise<CheckedRecord>
  verify(request: VerifyRequest): Promise<VerifyAnswer>
  listCollections(did: AtprotoDid): Promise<CollectionCount[]>
  listPage(did: AtprotoDid, wanted: RecordPageRequest & { limit: number }): Promise<FoundPage>
  createSourceLoader(options?: Freshness): SourceLoader
  createPageLoader(onlooker?: Onlooker): PageLoader
  /** Others' records that name the account, and that it has yet to answer, less those that `reader` has turned away. */
  listWaiting(loader: PageLoader, did: AtprotoDid, reader: AtprotoDid): Promise<FoundRecord[]>
  save: Write<typeof recordEditSchema>
  upgrade: Write<typeof seenSchema>
  acknowledge: Write<typeof acknowledgeSchema, { answers: StrongRef[] }>
  countersign: Write<typeof countersignSchema>
  findOwnProof(attestor: AtprotoDid, found: FoundRecord): Promise<FoundRecord | undefined>
  /** What a verifier would say of a proof, once it was attached. */
  tryProof(found: FoundRecord, proofUri: string): Promise<TriedProof>
  attachProof: Write<typeof attachSchema>
  detachSignature: Write<typeof detachSchema>
}

export function createRecords(deps: RecordDependencies): Records {
  const { reader, validator } = deps
  return {
    validator,
    get: (uri, options) => requireRecord(deps, uri, options),
    getByPath: (segments, options) => requireRecordInPath(deps, segments, options),
    showByPath: (segments) => showRecordInPath(deps, segments),
    getProven: (uri) => fetchProven(deps, uri),
    exists: async (at) => (await reader.getRecord(at, { fresh: true })) !== undefined,
    withVerdicts: (shown, isOwn) => withVerdicts(deps, shown, isOwn),
    verify: (request) => answerVerifyRequest(deps, request),
    listCollections: (did) => listCollections(deps, did),
    listPage: (did, wanted) => listPage(deps, did, wanted),
    createSourceLoader: (options) => createSourceLoader(deps, options),
    createPageLoader: (onlooker) => createPageLoader(deps, onlooker),
    listWaiting: (...wanted) => listWaiting(deps, ...wanted),
    save: (writer, edit) => saveRecord(deps, writer, edit),
    upgrade: (writer, seen) => upgradeRecord(deps, writer, seen),
    acknowledge: (writer, input) => acknowledge(deps, writer, input),
    countersign: (writer, input) => countersign(deps, writer, input),
    findOwnProof: (attestor, found) => findOwnProof(deps, attestor, found),
    tryProof: (found, proofUri) => tryProof(deps, found, proofUri),
    attachProof: (writer, input) => attachCountersignature(deps, writer, input),
    detachSignature: (writer, input) => detachSignature(deps, writer, input),
  }
}
