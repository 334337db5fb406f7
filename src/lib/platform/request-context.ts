import { AsyncLocalStorage } from 'node:async_hooks'
import { randomUUID } from 'node:crypto'

/** What the log and the outbound client know of the request that they work for. */
export interface RequestContext {
  id: string
  address?: () => string
  /** The DID of whoever sent it, once that is known. */
  account?: string
  /** Whether it changes something, so that what it reads is part of a write. */
  isChange?: boolean
  /** By `performance.now()`. */
  endedAt?: number
}

/** For work whose claim on a host's allowance differs from that of its request. */
export type StatedPriority = 'essential' | 'bulk'

interface Scope {
  request?: RequestContext
  priority?: StatedPriority
}

/** A refresh or a write can outlast its request. A timer that a request happened to start lasts for ever. */
const AFTERMATH_MS = 120_000

/** Next loads a module once per bundle, and all of them must see the same request. */
const shared = globalThis as { signetScope?: AsyncLocalStorage<Scope> }
const scope = (shared.signetScope ??= new AsyncLocalStorage<Scope>())

export function createRequestContext(id: string = randomUUID()): RequestContext {
  return { id }
}

export function currentRequest(): RequestContext | undefined {
  const request = scope.getStore()?.request
  const isOver = request?.endedAt && performance.now() > request.endedAt + AFTERMATH_MS
  return isOver ? undefined : request
}

export function runInRequest<T>(request: RequestContext, work: () => T): T {
  return scope.getStore()?.request === request ? work() : scope.run({ request }, work)
}

/** Like `runInRequest`, for a server whose listener is not Signet's to wrap. */
export function enterRequest(request: RequestContext): void {
  scope.enterWith({ request })
}

/** From here on, the request's calls to hosts count against this account and not its address. */
export function noteAccount(did: string): void {
  const request = currentRequest()
  if (request) request.account = did
}

export function withPriority<T>(priority: StatedPriority, work: () => T): T {
  return scope.run({ request: currentRequest(), priority }, work)
}

export function statedPriority(): StatedPriority | undefined {
  return scope.getStore()?.priority
}
