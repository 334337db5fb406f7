import type { ErrorAnswer } from '#lib/platform/errors.ts'

/** A call to Signet's API that failed. The server has already worded it in the reader's language. */
export class ApiError extends Error {
  readonly code: string
  readonly issues: NonNullable<ErrorAnswer['body']['issues']>

  constructor({ error, message, issues = [] }: ErrorAnswer['body'], cause?: unknown) {
    super(message, { cause })
    this.code = error
    this.issues = issues
  }
}

/** The code for "no usable answer came", which only the browser can word. */
export const UNREACHABLE = 'Unreachable'

/** The code for a 413 that is not Signet's. */
export const PROXY_LIMIT = 'ProxyLimit'

/** The error for any answer but a success. What a proxy says by itself has no code and no words. */
export function failureOf(status?: number, body?: unknown, cause?: unknown): ApiError {
  const own = body as ErrorAnswer['body'] | null | undefined
  const error = status === 413 ? PROXY_LIMIT : UNREACHABLE
  return new ApiError(typeof own?.error === 'string' ? own : { error, message: '' }, cause)
}

export function isSignInError({ code }: { code: string }): boolean {
  return ['SessionExpired', 'AuthRequired', 'AccountChanged'].includes(code)
}

/** The DID of the person for whom this page was drawn. */
export function pageAccount(): string {
  return document.body.dataset.account ?? ''
}

/** Names the repo that a page shows, so that a switch made in another tab cannot redirect a write. */
export function inRepo(path: string, did: string): string {
  return `${path}${path.includes('?') ? '&' : '?'}repo=${encodeURIComponent(did)}`
}

async function call<Output>(path: string, init: RequestInit): Promise<Output> {
  const headers = new Headers(init.headers)
  // Tells the server whose page this is, so that it acts for nobody else.
  headers.set('signet-account', pageAccount())
  let response: Response | undefined
  let body: unknown
  try {
    response = await fetch(path, { ...init, headers })
    body = await response.json()
  } catch (cause) {
    throw failureOf(response?.status, body, cause)
  }
  if (!response.ok) throw failureOf(response.status, body)
  return body as Output
}

export function get<Output>(path: string): Promise<Output> {
  return call(path, {})
}

/** Sends a Blob as it is, and anything else as JSON. */
export function post<Output>(path: string, input: object = {}): Promise<Output> {
  if (input instanceof Blob) return call(path, { method: 'POST', body: input })
  const headers = { 'content-type': 'application/json' }
  return call(path, { method: 'POST', headers, body: JSON.stringify(input) })
}

/** The account behind a handle or DID as a person typed it. */
export function resolveAccount(typed: string): Promise<{ did: string; handle: string | null }> {
  return get(`/api/resolve?actor=${encodeURIComponent(typed)}`)
}
