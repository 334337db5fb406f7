import type { PageRoute } from './page-routes.ts'

export interface MatchedPage extends PageRoute {
  /** The values of its `params`, as they stand in the path. */
  segments: string[]
}

/** Gives the function that finds the page which Next will serve at a path. */
export function createPageMatcher(routes: PageRoute[]) {
  const compiled = routes.map((route) => ({ route, pattern: new RegExp(route.pattern) }))
  return (path: string): MatchedPage | undefined => {
    for (const { route, pattern } of compiled) {
      const match = pattern.exec(path)
      if (match) return { ...route, segments: match.slice(1) }
    }
    return undefined
  }
}
