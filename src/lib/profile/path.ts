/** The path of an account's public page. Colons are left alone, so that a DID stays readable. */
export function profilePath(actor: string): string {
  return `/profile/${encodeURIComponent(actor).replaceAll('%3A', ':')}`
}
