import { cache } from 'react'
import { isOwnAccount } from '#lib/features/profile/onlooker.ts'
import { unlessSlowOrDown } from '#lib/platform/deadline.ts'
import type { Caller } from '../caller.ts'
import { currentPage } from './page.ts'
import { currentOnlooker } from './viewer.ts'

const ITEMS_MS = 8000

/** Shared by all the components of one request, so that each thing is fetched once. */
export const currentLoader = cache(async () => {
  const page = await currentPage()
  return meterLoader(page, page.services.records.createPageLoader(await currentOnlooker()))
})

/** Likewise for what lies outside repos. */
export const currentOutsideLoader = cache(async () => {
  const page = await currentPage()
  const onlooker = await currentOnlooker()
  // Others get the page at once. Its author has just written it, or a guest's host has just been read.
  const loader = page.services.locations.createLoader(async (did) => {
    const account = await unlessSlowOrDown(page.services.readModel.accounts.named(did))
    return (isOwnAccount(onlooker, did) || !!account?.isGuest) && !account?.isUnreachable
  })
  return meterLoader(page, loader)
})

/** The statuses that a record has, or gives to its parts. Undefined if they cannot be told in time. */
export async function currentItemsOf(uri: string) {
  const { services, metered } = await currentPage()
  return unlessSlowOrDown(
    metered(() => services.readModel.itemsOf(uri)),
    ITEMS_MS,
  )
}

/** Components call a loader from anywhere in the page, so it is each call that is counted against the visitor. */
function meterLoader<Loader extends Record<keyof Loader, (...args: never[]) => Promise<unknown>>>(
  { metered }: Caller,
  loader: Loader,
): Loader {
  const methods = Object.entries<(...args: never[]) => Promise<unknown>>(loader).map(
    ([name, load]) => [name, (...args: never[]) => metered(() => load(...args))],
  )
  return Object.fromEntries(methods) as Loader
}
