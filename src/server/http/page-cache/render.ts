import type { ShownAccounts } from '#lib/index/read-model/shown-accounts.ts'
import { watchForGaps } from '#lib/platform/gaps.ts'
import type { Locale } from '#lib/platform/i18n/locales.ts'
import { askNext, type NextAnswer, type NextHandler } from './ask-next.ts'
import { hashSource } from './hash-scripts.ts'
import { toSharedPage, type SharedPage } from './shared-page.ts'

/** All of a request that reaches a page which others may get. */
export interface PageRequest {
  url: string
  locale: Locale
  /** For the rate limit alone. A page that the limit cuts short is not shared. */
  forwardedFor: string
}

export interface Rendered {
  answer: NextAnswer
  /** Absent if the answer is for its own visitor alone. */
  shared?: SharedPage
  /** The accounts that it read. */
  dids: Set<string>
}

export function createRenderer(handle: NextHandler, shown: ShownAccounts, publicUrl: string) {
  const { host } = new URL(publicUrl)
  // A build has a few dozen of these, and they never change.
  const fileHashes = new Map<string, string>()

  async function hashOfFile(path: string): Promise<string | undefined> {
    if (!fileHashes.has(path) && path.startsWith('/_next/static/')) {
      const { status, body } = await askNext(handle, path, { host })
      if (status === 200) fileHashes.set(path, hashSource(body))
    }
    return fileHashes.get(path)
  }

  return async function render({ url, locale, forwardedFor }: PageRequest): Promise<Rendered> {
    const headers = { host, 'accept-language': locale, 'x-forwarded-for': forwardedFor }
    const [dids, gaps] = [new Set<string>(), { hasGap: false }]
    const answer = await shown.track(dids, () =>
      watchForGaps(gaps, () => askNext(handle, url, headers)),
    )
    return {
      answer,
      dids,
      shared: gaps.hasGap ? undefined : await toSharedPage(answer, hashOfFile),
    }
  }
}
