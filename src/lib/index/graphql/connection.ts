import {
  GraphQLBoolean,
  GraphQLInt,
  GraphQLObjectType,
  GraphQLString,
  type GraphQLFieldConfigArgumentMap,
  type GraphQLInterfaceType,
} from 'graphql'
import { BETA_COLLECTIONS, RENAMED_COLLECTIONS } from '#lib/network/lexicons/collections.ts'
import type { RecordFilter } from '../query/filter.ts'
import type { Page, Window } from '../query/page.ts'
import { listOf, required, Strings } from './scalars.ts'
import type { Where } from './where.ts'

type Optional<Fields> = { [Name in keyof Fields]?: Fields[Name] | null }

export type ListArgs = Optional<{
  first: number
  after: string
  last: number
  before: string
  collection: string
  authors: string[]
  labels: string[]
  excludeLabels: string[]
  authorLabels: string[]
  excludeAuthorLabels: string[]
  labelerDids: string[]
  search: string
  where: Where
  orderBy: string
  orderDirection: 'ASC' | 'DESC'
  sortBy: string
  sortDirection: 'ASC' | 'DESC'
}>

/** Neither is read until a field asks for it. */
export interface Connection {
  window: Window
  page(): Promise<Page>
  count(): Promise<number>
}

const DEFAULT_PAGE_SIZE = 20

export const LIST_ARGS: GraphQLFieldConfigArgumentMap = {
  first: { type: GraphQLInt },
  after: { type: GraphQLString },
  last: { type: GraphQLInt },
  before: { type: GraphQLString },
  authors: { type: Strings, description: 'DIDs. An empty list means all.' },
  labels: { type: Strings, description: 'Only records with one of these labels.' },
  excludeLabels: { type: Strings, description: 'No record that has one, or whose author has.' },
  authorLabels: { type: Strings, description: 'Only records whose author has one of these.' },
  excludeAuthorLabels: { type: Strings },
  labelerDids: { type: Strings, description: 'Whose labels count. An empty list means all.' },
}

const PageInfo = new GraphQLObjectType({
  name: 'PageInfo',
  fields: {
    hasNextPage: { type: required(GraphQLBoolean) },
    hasPreviousPage: { type: required(GraphQLBoolean) },
    startCursor: { type: GraphQLString },
    endCursor: { type: GraphQLString },
  },
})

export function connectionType(node: GraphQLObjectType | GraphQLInterfaceType) {
  const edge = new GraphQLObjectType({
    name: `${node.name}Edge`,
    fields: { node: { type: required(node) }, cursor: { type: required(GraphQLString) } },
  })
  return new GraphQLObjectType<Connection>({
    name: `${node.name}Connection`,
    fields: {
      edges: { type: required(listOf(edge)), resolve: async ({ page }) => (await page()).edges },
      pageInfo: { type: required(PageInfo), resolve: pageInfoOf },
      totalCount: {
        type: GraphQLInt,
        description: 'It counts every match, so it takes longer the more there are.',
        resolve: ({ count }) => count(),
      },
    },
  })
}

async function pageInfoOf({ window, page }: Connection) {
  const { edges, hasMore } = await page()
  return {
    hasNextPage: window.isFromEnd ? !!window.before : hasMore,
    hasPreviousPage: window.isFromEnd ? hasMore : !!window.after,
    startCursor: edges.at(0)?.cursor,
    endCursor: edges.at(-1)?.cursor,
  }
}

export function windowOf({ first, after, last, before }: ListArgs): Window {
  return {
    size: first ?? last ?? DEFAULT_PAGE_SIZE,
    after: after ?? undefined,
    before: before ?? undefined,
    isFromEnd: typeof first !== 'number' && (typeof last === 'number' || (!!before && !after)),
  }
}

const todaysName = (collection: string) => RENAMED_COLLECTIONS.get(collection) ?? collection

/** An older name gives the records that are stored under it, but for those that have always stood for today's. */
export function inCollection(name: string): Pick<RecordFilter, 'collections' | 'storedAs'> {
  // A row has the older name until it has been worked out again.
  return BETA_COLLECTIONS.has(name)
    ? { collections: [todaysName(name), name], storedAs: name }
    : { collections: [todaysName(name)] }
}

export function labelersOf({ labelerDids }: ListArgs, followed: string[]): string[] {
  return labelerDids?.length ? followed.filter((did) => labelerDids.includes(did)) : followed
}

export function filterOf(args: ListArgs, labelers: string[]): RecordFilter {
  return {
    ...(args.collection && inCollection(args.collection)),
    authors: args.authors ?? undefined,
    search: args.search?.trim(),
    labelers: labelersOf(args, labelers),
    labels: args.labels ?? undefined,
    excludeLabels: args.excludeLabels ?? undefined,
    authorLabels: args.authorLabels ?? undefined,
    excludeAuthorLabels: args.excludeAuthorLabels ?? undefined,
  }
}
