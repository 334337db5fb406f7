import { globSync } from 'node:fs'
import { normalizeAppPath } from 'next/dist/shared/lib/router/utils/app-paths.js'
import { getRouteRegex } from 'next/dist/shared/lib/router/utils/route-regex.js'
import { getSortedRoutes } from 'next/dist/shared/lib/router/utils/sorted-routes.js'

/** One page of the app, as Next's own router matches it. */
export interface PageRoute {
  /** Such as `/groups/[group]/members`. */
  route: string
  /** A regular expression, with one group for each of `params`. */
  pattern: string
  params: string[]
}

/**
 * Every page in the app's folder, in the order in which Next tries them. The build writes this list
 * into the preflight, which runs before Next's router and so cannot ask it.
 */
export function listPageRoutes(appDir: string, files = ['**/page.tsx']): PageRoute[] {
  const routes = globSync(files, { cwd: appDir }).map((file) =>
    normalizeAppPath(`/${file.replaceAll('\\', '/').replace(/\.tsx?$/, '')}`),
  )
  return getSortedRoutes(routes).map((route) => {
    const { re, groups } = getRouteRegex(route)
    return { route, pattern: re.source, params: Object.keys(groups) }
  })
}
