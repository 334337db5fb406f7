import type { IncomingMessage, ServerResponse } from 'node:http'
import { LRUCache } from 'lru-cache'
import { RECHECK_MS } from '#lib/index/store/views.ts'
import { hasCode } from '#lib/platform/errors.ts'
import { chooseLocale } from '#lib/platform/i18n/locales.ts'
import type { Services } from '../../services.ts'
import type { NextHandler } from './ask-next.ts'
import { findPublicPage, type PublicPage } from './public-pages.ts'
import { createRenderer, type PageRequest, type Rendered } from './render.ts'
import { sendShared, sendUnshared, type SharedPage } from './shared-page.ts'

const MB = 1024 * 1024

export const PAGE_CACHE_LIMITS = {
  bytes: 64 * MB,
  pageBytes: 8 * MB,
  /** It takes a real view to have an account checked in the background. */
  lifeMs: RECHECK_MS,
}
/** Roughly what an entry's headers, and each DID, take in memory. */
const OVERHEAD = { entry: 8192, did: 100 }

interface Entry {
  shared: SharedPage
  follows: Set<string> | 'anyone'
  /** The watch's mark at which it was last known to be true. */
  mark: number
}

/** Puts a cache of public pages, for visitors who are signed out, in front of Next. */
export function cachePages(
  services: Services,
  handle: NextHandler,
  limits = PAGE_CACHE_LIMITS,
): NextHandler {
  const { config, auth, localeCookie, rateLimiter } = services
  const { shown, changes } = services.readModel
  const render = createRenderer(handle, shown, config.publicUrl)
  const rendering = new Map<string, Promise<Rendered>>()
  const entries = new LRUCache<string, Entry>({
    maxSize: limits.bytes,
    maxEntrySize: limits.pageBytes,
    sizeCalculation: ({ shared, follows }) =>
      shared.bytes + OVERHEAD.entry + (follows === 'anyone' ? 0 : follows.size * OVERHEAD.did),
    ttl: limits.lifeMs,
    ttlAutopurge: true,
  })

  function findCurrent(key: string): SharedPage | undefined {
    const entry = entries.get(key)
    if (!entry) return undefined
    if (changes.hasChanged(entry.mark, entry.follows)) return void entries.delete(key)
    entry.mark = changes.mark()
    return entry.shared
  }

  /** The mark is from before the page read anything, so a change that came meanwhile outdates it too. */
  function renderAndKeep(key: string, page: PublicPage, wanted: PageRequest): Promise<Rendered> {
    const mark = changes.mark()
    const started = render(wanted)
      .then((rendered) => {
        const { shared, dids } = rendered
        const follows = page.follows === 'anyone' ? page.follows : dids
        if (shared) entries.set(key, { shared, follows, mark })
        return rendered
      })
      .finally(() => rendering.delete(key))
    rendering.set(key, started)
    return started
  }

  /** Gives a page to share, this visitor's own render, or nothing if Next is to answer them. */
  async function find(page: PublicPage, wanted: PageRequest) {
    const key = `${wanted.locale} ${wanted.url}`
    const sharedBy = (other: Promise<Rendered>) =>
      other.then(
        ({ shared }) => shared,
        () => undefined,
      )
    if (!(await changes.catchUp())) return undefined

    // It may have read the index long before this visitor came, so it counts only as an entry.
    const earlier = rendering.get(key)
    if (earlier && !(await sharedBy(earlier))) return undefined
    const held = findCurrent(key)
    if (held) return { shared: held }

    // This one began after they came, and so is as new as a render of their own.
    const later = rendering.get(key)
    return later
      ? { shared: await sharedBy(later) }
      : { own: await renderAndKeep(key, page, wanted) }
  }

  /** A render counts itself. Past the limit, it is Next that draws the refusal. */
  const isWithinLimit = (headers: Headers) =>
    rateLimiter.spendInBatches('lookup', services.clientAddress(headers), 1).then(
      () => true,
      (error: unknown) => {
        if (!hasCode(error, 'RateLimited')) throw error
        return false
      },
    )

  return async (request: IncomingMessage, response: ServerResponse) => {
    const { method, url = '', headers: given } = request
    const isRead = (method === 'GET' || method === 'HEAD') && given.rsc === undefined
    const page = isRead ? findPublicPage(url) : undefined
    if (!page) return handle(request, response)
    const forwardedFor = String(given['x-forwarded-for'])
    const headers = new Headers({ cookie: given.cookie ?? '', 'x-forwarded-for': forwardedFor })
    if (auth.sessionCookie.read(headers) !== undefined) return handle(request, response)

    const locale = chooseLocale(localeCookie.read(headers), given['accept-language'] ?? null)
    const { own, shared = own?.shared } = (await find(page, { url, locale, forwardedFor })) ?? {}
    if (shared && (own || (await isWithinLimit(headers)))) sendShared(shared, request, response)
    else await (own ? sendUnshared(own.answer, request, response) : handle(request, response))
  }
}
