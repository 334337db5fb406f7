/** A path with those of the values that are set. */
export function withQuery(path: string, values: Record<string, string | undefined>): string {
  const entries = Object.entries(values).filter((entry): entry is [string, string] => !!entry[1])
  return entries.length > 0 ? `${path}?${new URLSearchParams(entries).toString()}` : path
}
