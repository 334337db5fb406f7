import { withQuery } from '#lib/platform/http/query.ts'

export const DEFAULT_RETURN_TO = '/settings'

/** The path of `returnTo` when it is a page of this site. Anything else is ignored. */
export function safeReturnTo(
  returnTo: string | null | undefined,
  publicUrl: string,
): string | undefined {
  const url = returnTo && returnTo.length <= 2048 ? URL.parse(returnTo, publicUrl) : null
  // `/.//host` stays on this origin here, yet its path alone would name another one.
  if (url?.origin !== publicUrl || !/^\/(?!\/)/.test(url.pathname)) return undefined
  return url.pathname + url.search + url.hash
}

/** The sign-in page, with the query values that are set. */
export function signInPath(
  query: Partial<Record<'returnTo' | 'error' | 'notice', string>>,
): string {
  return withQuery('/sign-in', query)
}
