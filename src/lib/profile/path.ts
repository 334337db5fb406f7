/** Colons are left alone, so that a DID stays readable. */
export function toSegment(name: string): string {
  return encodeURIComponent(name).replaceAll('%3A', ':')
}

export function profilePath(actor: string): string {
  return `/profile/${toSegment(actor)}`
}

export function groupPath(actor: string): string {
  return `/groups/${toSegment(actor)}`
}
