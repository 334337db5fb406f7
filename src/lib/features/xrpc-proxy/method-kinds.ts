import type { AtprotoDid } from '@atproto/did'
import { z } from 'zod'
import type { Session } from '#lib/auth/session.ts'
import { parseActor, type Actor } from '#lib/core/identity/actor.ts'
import type { Directory, NoteIdentityChange } from '#lib/network/directory/directory.ts'
import { READABLE_COLLECTIONS } from '#lib/network/lexicons/collections.ts'
import type { RepoReader } from '#lib/network/repo/reader.ts'
import type { RepoWriter } from '#lib/network/repo/writer.ts'
import { SignetError } from '#lib/platform/errors.ts'
import { readBody, readJson } from '#lib/platform/http/body.ts'
import type { HeldAnswer, Reply } from '#lib/platform/http/held-answer.ts'
import { serveBlob, type OpenedBlob } from '#lib/platform/http/serve-blob.ts'
import { LIMITS } from '#lib/platform/limits.ts'
import type { Answer, OutboundClient } from '#lib/platform/outbound/client.ts'
import { rateLimitHeaders } from '#lib/platform/outbound/outage.ts'
import { callWithoutToken, jsonInput, type XrpcCall } from '#lib/platform/outbound/xrpc.ts'
import { atprotoDidSchema, parseInput } from '#lib/platform/parse.ts'

export interface ProxyDependencies {
  directory: Directory
  noteIdentityChange: NoteIdentityChange
  /** Throws for a blob that the viewer may not have. */
  openBlob: (did: AtprotoDid, cid: string, viewer: Session | undefined) => Promise<OpenedBlob>
  outbound: OutboundClient
  reader: RepoReader
  writerFor: (session: Session, repo: Actor) => Promise<RepoWriter>
}

/** The request, and the ways in which a method can admit whoever sent it. */
export interface ProxyCaller {
  request: Request
  query: Record<string, string>
  requireSession(): Promise<Session>
  requireGroupSession(): Promise<Session>
  /** Admits anyone; those without a session spend from their address's allowance. */
  admitLookup(): Promise<Session | undefined>
}

type Verb = 'GET' | 'POST'

export interface ProxyMethod {
  verb: Verb
  run(nsid: string, caller: ProxyCaller, deps: ProxyDependencies): Promise<Reply>
}

const repoParam = z.object({ repo: z.string() })
const blobParams = z.object({
  did: atprotoDidSchema,
  cid: z.string().regex(/^[a-zA-Z0-9]{8,256}$/, 'Not a CID'),
})

/** A read of anyone's repo. One's own skips the cache, which another replica's write would not clear. */
export function readRepo(schema: z.ZodType<Record<string, string | undefined>>): ProxyMethod {
  return {
    verb: 'GET',
    async run(nsid, caller, { directory, reader }) {
      const actor = repoOf(caller.query)
      const params = parseInput(schema, caller.query)
      const { collection } = params
      if (collection !== undefined && !READABLE_COLLECTIONS.includes(collection)) {
        throw new SignetError('CollectionNotAllowed', { collection })
      }
      const session = await caller.admitLookup()
      const { did } = await directory.locate(actor)
      return relay(await reader.query(did, { nsid, params }, { fresh: did === session?.did }))
    },
  }
}

export const readBlob: ProxyMethod = {
  verb: 'GET',
  async run(_nsid, caller, { openBlob }) {
    const { did, cid } = parseInput(blobParams, caller.query)
    const viewer = await caller.admitLookup()
    return serveBlob(await openBlob(did, cid, viewer), { cid, request: caller.request })
  },
}

export function writeRepo<Input>(
  schema: z.ZodType<Input>,
  write: (writer: RepoWriter, input: Input) => Promise<Answer>,
): ProxyMethod {
  return {
    verb: 'POST',
    async run(_nsid, caller, { writerFor }) {
      const session = await caller.requireSession()
      const body = await readJson(caller.request)
      return relay(await write(await writerFor(session, repoOf(body)), parseInput(schema, body)))
    },
  }
}

export const writeBlob: ProxyMethod = {
  verb: 'POST',
  async run(_nsid, caller, { writerFor }) {
    const session = await caller.requireSession()
    const writer = await writerFor(session, repoOf({ repo: session.did, ...caller.query }))
    const type = caller.request.headers.get('content-type') ?? 'application/octet-stream'
    // Held whole, since a new DPoP nonce or token means sending it again.
    const bytes = await readBody(caller.request, LIMITS.blobBytes)
    return relay(await writer.uploadBlob({ type, bytes }))
  },
}

/** A call about the account itself, with its token. */
export function callAsUser(verb: Verb, schema?: z.ZodType): ProxyMethod {
  return toOwnHost(verb, schema, (session, call) => session.call(call))
}

/** A call to the person's own host that takes no token. */
export function askOwnHost(verb: Verb, schema?: z.ZodType): ProxyMethod {
  return toOwnHost(verb, schema, (session, call, { outbound }) =>
    callWithoutToken(outbound, session.pds, call),
  )
}

/** A call with the token, after which what is cached of the identity is out of date. */
export function changeIdentity(schema: z.ZodType): ProxyMethod {
  return toOwnHost('POST', schema, async (session, call, { noteIdentityChange }) => {
    try {
      return await session.call(call)
    } finally {
      await noteIdentityChange(session.did)
    }
  })
}

function toOwnHost(
  verb: Verb,
  schema: z.ZodType | undefined,
  send: (session: Session, call: XrpcCall, deps: ProxyDependencies) => Promise<Answer>,
): ProxyMethod {
  return {
    verb,
    async run(nsid, caller, deps) {
      const session = await caller.requireSession()
      const input = schema ? jsonInput(parseInput(schema, await readJson(caller.request))) : null
      return relay(await send(session, verb === 'GET' ? { nsid } : { nsid, input }, deps))
    },
  }
}

function repoOf(input: unknown): Actor {
  const { repo } = parseInput(repoParam, input)
  const actor = parseActor(repo)
  if (!actor) throw new SignetError('InvalidActor', { actor: repo.slice(0, 100) })
  return actor
}

/** Of the PDS's headers only the rate limits pass: no cookie, nonce or type of its choosing. */
function relay({ body, headers }: Answer): HeldAnswer {
  const type = 'application/json; charset=utf-8'
  return {
    content: body.length > 0 ? body : '{}',
    headers: new Headers({ ...rateLimitHeaders(headers), 'content-type': type }),
  }
}
