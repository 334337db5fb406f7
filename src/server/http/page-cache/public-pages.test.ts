import { expect, it } from 'vitest'
import { listPageRoutes } from '../../pages/page-routes.ts'
import { findPublicPage } from './public-pages.ts'

it.each(['alice.test', 'did:plc:abc', 'did%3Aplc%3Aabc'])(
  'keeps five of the pages, for %s',
  (actor) => {
    const kept = listPageRoutes('src/app')
      .map(({ route }) => route)
      .filter((route) => findPublicPage(route.replace(/\[\w+\]/g, actor)))
    expect(kept.sort()).toEqual([
      '/',
      '/explore',
      '/groups/[group]',
      '/profile/[actor]',
      '/records/[actor]/[collection]/[rkey]',
    ])
  },
)

it.each([
  '/profile/..',
  '/records/a.test/../new',
  '/records/%2e%2E/files/abc',
  '/profile/a.test\\..\\..\\wallets',
  'http://other.test/explore',
  '/explore?q=é',
  `/explore?q=${'a'.repeat(2000)}`,
])('leaves %s to Next', (url) => expect(findPublicPage(url)).toBeUndefined())
