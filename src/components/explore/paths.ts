import type { ExploreQuery } from '#lib/indexer/read/explore.ts'
import { withQuery } from '#lib/platform/http/query.ts'
import { currentUri } from '#lib/workspace/older-shapes.ts'

export const explorePath = (query: Partial<ExploreQuery>) => withQuery('/explore', query)

/** All the records that name an account or a record. */
export const namingPath = (target: string) =>
  explorePath({ type: 'all', names: currentUri(target) })
