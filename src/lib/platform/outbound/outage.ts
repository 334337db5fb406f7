import { outageCode, SignetError } from '../errors.ts'

const RATE_LIMIT_HEADERS = [
  'ratelimit-limit',
  'ratelimit-remaining',
  'ratelimit-reset',
  'ratelimit-policy',
  'retry-after',
]

/** The headers by which a host tells callers how fast they may go. */
export function rateLimitHeaders(headers: Headers): Record<string, string> {
  const kept: Record<string, string> = {}
  for (const name of RATE_LIMIT_HEADERS) {
    const value = headers.get(name)
    if (value !== null) kept[name] = value
  }
  return kept
}

/**
 * Makes a 5xx or a 429 throw. Libraries fold such answers into their own "not found" or
 * "invalid" errors, and an outage must stay recognizable under those.
 */
export function failOnOutage(inner: typeof fetch): typeof fetch {
  return async (input, init) => {
    const response = await inner(input, init)
    const code = outageCode(response.status)
    if (!code) return response
    const { host } = new URL(input instanceof Request ? input.url : input)
    throw new SignetError(code, { host }, { headers: rateLimitHeaders(response.headers) })
  }
}
