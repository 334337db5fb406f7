import type { PageRoute } from '../pages/page-routes.ts'

/** The files that give the app an address. A glob does not enter a folder with a dot by itself. */
export const ROUTE_FILES = ['**/{page.tsx,route.ts}', '.well-known/**/route.ts']

export const OTHER_ROUTE = 'other'

/** Only the build knows the routes, and Signet's own server is bundled apart from it. */
const shared = globalThis as { signetNameRoute?: (path: string) => string }

/** `routes` are in the order in which Next tries them. */
export function noteAppRoutes(routes: PageRoute[]): void {
  const fixed = new Set(routes.flatMap(({ route, params }) => (params.length > 0 ? [] : route)))
  const dynamic = routes.flatMap(({ route, params, pattern }) =>
    params.length > 0 ? { route, pattern: new RegExp(pattern) } : [],
  )
  shared.signetNameRoute = (path) => {
    if (fixed.has(path)) return path
    if (path.startsWith('/_next/')) return '/_next/[...file]'
    return dynamic.find(({ pattern }) => pattern.test(path))?.route ?? OTHER_ROUTE
  }
}

/** The pattern of the route that serves a path, so that a stranger's paths make no new label. */
export function nameAppRoute(path: string): string {
  return shared.signetNameRoute?.(path) ?? OTHER_ROUTE
}
