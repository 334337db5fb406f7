/**
 * Whether an If-None-Match header names `etag`. The comparison is the weak one.
 * @see https://www.rfc-editor.org/rfc/rfc9110#section-13.1.2
 */
export function namesEtag(ifNoneMatch: string | null | undefined, etag: string): boolean {
  if (!ifNoneMatch) return false
  const opaque = (tag: string) => tag.trim().replace(/^W\//, '')
  return ifNoneMatch.split(',').some((tag) => [opaque(etag), '*'].includes(opaque(tag)))
}
