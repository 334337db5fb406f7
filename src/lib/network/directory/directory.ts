import { DidPlcMethod, DidWebMethod, type DidDocument } from '@atproto-labs/did-resolver'
import { FetchResponseError } from '@atproto-labs/fetch-node'
import { isDidPlc, type AtprotoDid } from '@atproto/did'
import { z } from 'zod'
import type { Actor } from '#lib/core/identity/actor.ts'
import { claimedHandle, pdsOf } from '#lib/core/identity/did-document.ts'
import { traceHandle, type HandleSources, type HandleTrace } from '#lib/core/identity/handle.ts'
import { createBriefCache, type Freshness } from '#lib/platform/brief-cache.ts'
import {
  causeChain,
  findSignetError,
  hasCode,
  outageCode,
  SignetError,
} from '#lib/platform/errors.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import { buffer, type OutboundClient } from '#lib/platform/outbound/client.ts'
import { failOnOutage } from '#lib/platform/outbound/outage.ts'

type Verdict = 'valid' | 'invalid' | 'unchecked'

export interface Identity {
  did: AtprotoDid
  /** Null unless the handle and the DID document name each other. */
  handle: string | null
  pds: string
  /** The handle that the document names, and whether that handle names the DID in return. */
  claim: { handle: string; verdict: Verdict } | undefined
}

/** Who is who on the network: the resolvers of `identity/`, cached and with Signet's errors. */
export interface Directory {
  resolve(actor: Actor, options?: Freshness): Promise<Identity>
  /** Like `resolve`, but does not spend time on checking a DID's handle. */
  locate(actor: Actor, options?: Freshness): Promise<Pick<Identity, 'did' | 'pds'>>
  /** A DID as it is, with no lookup, or the DID that a handle proves. */
  didOf(actor: Actor): Promise<AtprotoDid>
  document(did: AtprotoDid, options?: Freshness): Promise<DidDocument>
  traceHandle(handle: string, options?: Freshness): Promise<HandleTrace>
  /** Drops the cached document, after a change to it. */
  forget(did: AtprotoDid): void
}

interface Dependencies {
  outbound: OutboundClient
  plc: { url: string; outbound: OutboundClient }
  resolveTxt: HandleSources['resolveTxt']
}

const CACHE = { ttlMs: 60_000, capacity: 10_000 }
const DOCUMENT_CACHE = { ttlMs: 60_000, capacity: 16_000_000 }
const DOCUMENT_BOUNDS = { maxBytes: LIMITS.didDocumentBytes, timeoutMs: 5000 }
/** A site's "not found" page must fit, or its status would go unseen. That page is not read. */
const WELL_KNOWN_BOUNDS = { maxBytes: 1024 * 1024, timeoutMs: 3000 }

export function createDirectory({ outbound, plc, resolveTxt }: Dependencies): Directory {
  const documents = createBriefCache<DidDocument>(
    DOCUMENT_CACHE,
    (doc) => JSON.stringify(doc).length,
  )
  const traces = createBriefCache<HandleTrace>(CACHE)
  const webMethod = new DidWebMethod({ fetch: failOnOutage(outbound.asFetch(DOCUMENT_BOUNDS)) })
  const plcMethod = new DidPlcMethod({
    plcDirectoryUrl: plc.url,
    fetch: failOnOutage(plc.outbound.asFetch(DOCUMENT_BOUNDS)),
  })

  async function fetchDocument(did: AtprotoDid): Promise<DidDocument> {
    try {
      const found = await (isDidPlc(did) ? plcMethod.resolve(did) : webMethod.resolve(did))
      z.object({ id: z.literal(did) }).parse(found)
      return found
    } catch (cause) {
      const isGone =
        cause instanceof FetchResponseError && [404, 410].includes(cause.response.status)
      if (isGone) throw new SignetError('DidNotFound', { did })
      const host = isDidPlc(did) ? new URL(plc.url).host : decodeURIComponent(did.slice(8))
      throw findSignetError(cause) ?? new SignetError('BadAnswer', { host }, { cause })
    }
  }

  async function fetchWellKnown(url: URL): Promise<string | undefined> {
    try {
      const answer = await outbound.stream(url, { redirect: 'follow' }, WELL_KNOWN_BOUNDS)
      if (answer.status === 200) return new TextDecoder().decode((await buffer(answer)).body)
      answer.cancel()
      if (outageCode(answer.status)) throw new Error(`${url.host} answered ${answer.status}`)
      return undefined
    } catch (error) {
      if (hasCode(error, 'HostNotAllowed') || isNotAWebServer(error)) return undefined
      throw error
    }
  }

  const document: Directory['document'] = (did, options) =>
    documents.read(did, () => fetchDocument(did), options)

  const trace: Directory['traceHandle'] = async (handle, options) => {
    const load = () => traceHandle(handle, { resolveTxt, fetchWellKnown })
    const found = await traces.read(handle, load, options)
    // A handle that is being set up, or whose host is back, must work on the next try.
    if (found.outcome.status !== 'found') traces.forget(handle)
    return found
  }

  async function documentOfHandle(handle: string, options?: Freshness): Promise<DidDocument> {
    const { outcome } = await trace(handle, options)
    if (outcome.status === 'absent') throw new SignetError('HandleNotFound', { handle })
    if (outcome.status === 'conflict') throw new SignetError('HandleConflict', { handle })
    if (outcome.status === 'unchecked') {
      throw new SignetError('HandleUnchecked', { handle }, { cause: outcome.cause })
    }
    const found = await document(outcome.did, options)
    if (claimedHandle(found) === handle) return found
    // Either half may have been cached before the handle changed hands.
    if (!options?.fresh) return documentOfHandle(handle, { fresh: true })
    throw new SignetError('HandleMismatch', { handle })
  }

  async function find(actor: Actor, options?: Freshness) {
    const found = await ('did' in actor
      ? document(actor.did, options)
      : documentOfHandle(actor.handle, options))
    const did = found.id as AtprotoDid
    const pds = pdsOf(found)
    if (!pds) throw new SignetError('NoPds', { did })
    return { did, pds, claimed: claimedHandle(found) }
  }

  async function judgeClaim(
    did: AtprotoDid,
    handle: string,
    options?: Freshness,
  ): Promise<Verdict> {
    const { outcome } = await trace(handle, options)
    if (outcome.status !== 'found') return outcome.status === 'unchecked' ? 'unchecked' : 'invalid'
    if (outcome.did === did) return 'valid'
    // The cached owner may be the one who gave the handle up.
    return options?.fresh ? 'invalid' : judgeClaim(did, handle, { fresh: true })
  }

  return {
    document,
    traceHandle: trace,
    forget: (did) => documents.forget(did),
    didOf: async (actor) => ('did' in actor ? actor.did : (await find(actor)).did),
    async locate(actor, options) {
      const { did, pds } = await find(actor, options)
      return { did, pds }
    },
    async resolve(actor, options) {
      const { did, pds, claimed } = await find(actor, options)
      if (!claimed) return { did, handle: null, pds, claim: undefined }
      const verdict = 'handle' in actor ? 'valid' : await judgeClaim(did, claimed, options)
      return {
        did,
        handle: verdict === 'valid' ? claimed : null,
        pds,
        claim: { handle: claimed, verdict },
      }
    },
  }
}

/** A name with no address, or no certificate of its own, publishes nothing. That is no outage. */
function isNotAWebServer(error: unknown): boolean {
  const codes = causeChain(error).map((link) => ('code' in link ? link.code : undefined))
  return codes.includes('ENOTFOUND') || codes.includes('ERR_TLS_CERT_ALTNAME_INVALID')
}

/** Called once Signet has changed a DID's document, since no stream may be there to tell the index. It never throws. */
export type NoteIdentityChange = (did: AtprotoDid) => Promise<void>
