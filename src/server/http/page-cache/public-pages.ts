/** A handle or a DID. No fixed part of a path, such as the `new` of `/groups/new`, looks like one. */
const ACTOR = '[^/]*(?:\\.|:|%3[Aa])[^/]*'

export interface PublicPage {
  path: RegExp
  /** Whose changes outdate it: those of the accounts that it read, or anyone's. */
  follows: 'shown' | 'anyone'
}

/**
 * The only pages that are kept. Each is the same for all who are signed out and read one language,
 * and takes its data from the index alone.
 */
const PUBLIC_PAGES: PublicPage[] = [
  { path: /^\/$/, follows: 'shown' },
  { path: /^\/explore$/, follows: 'anyone' },
  { path: new RegExp(`^/(?:profile|groups)/${ACTOR}$`), follows: 'shown' },
  { path: new RegExp(`^/records/${ACTOR}/[^/]+/[^/]+$`), follows: 'shown' },
]

/** With a dot segment or a backslash, Next would serve another path than the one that was matched. */
const IS_ROUNDABOUT = /\\|\/(?:\.|%2e){1,2}(?:\/|$)/i
const IS_PLAIN_URL = /^[!"$-~]{1,2000}$/

export function findPublicPage(url: string): PublicPage | undefined {
  const [path = ''] = url.split('?', 1)
  const page = PUBLIC_PAGES.find((one) => one.path.test(path))
  return page && IS_PLAIN_URL.test(url) && !IS_ROUNDABOUT.test(path) ? page : undefined
}
