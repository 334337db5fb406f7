import {
  GraphQLBoolean,
  GraphQLEnumType,
  GraphQLInt,
  GraphQLObjectType,
  GraphQLString,
  type GraphQLFieldConfig,
  type GraphQLOutputType,
} from 'graphql'
import type { Ref } from '#lib/core/encoding/values.ts'
import { hasStatus } from '../backing/find-statuses.ts'
import {
  BACKING_KINDS,
  RELATIONS,
  STATUSES,
  type Backing,
  type BackingItem,
  type BackingKind,
} from '../backing/item.ts'
import type { IndexedRecord } from '../query/record.ts'
import { windowOf, type ListArgs } from './connection.ts'
import { listOf, required, Strings } from './scalars.ts'
import type { GraphqlContext } from './scope.ts'

const enumOf = (name: string, values: readonly string[]) =>
  new GraphQLEnumType({
    name,
    values: Object.fromEntries(
      values.map((value) => [value.replace(/[A-Z]/g, '_$&').toUpperCase(), { value }]),
    ),
  })

const Text = { type: required(GraphQLString) }
const Kind = { type: required(enumOf('BackingKind', BACKING_KINDS)) }
const Status = { type: required(enumOf('BackingStatus', STATUSES)) }
const Count = new GraphQLObjectType({
  name: 'BackingCount',
  fields: { kind: Kind, status: Status, count: { type: required(GraphQLInt) } },
})
const Funding = new GraphQLObjectType({
  name: 'FundingTotal',
  fields: { currency: Text, amount: { ...Text, description: 'An exact decimal number.' } },
})
const NO_ITEMS = { size: 0 }

/** The fields that give what pages show of backing. `Record` is the interface of all records. */
export function createBackingFields(Record: GraphQLOutputType) {
  const Item = new GraphQLObjectType<BackingItem, GraphqlContext>({
    name: 'BackingItem',
    fields: {
      uri: Text,
      kind: Kind,
      status: Status,
      did: {
        type: GraphQLString,
        description: 'Its author, or for a contribution the contributor.',
      },
      relation: {
        type: required(enumOf('BackingRelation', RELATIONS)),
        description: 'How that account stands to the subject’s. Only a public member is a MEMBER.',
      },
      subject: { ...Text, description: 'The AT-URI or the DID that it is about.' },
      record: { type: Record, resolve: ({ uri }, _args, { scope }) => scope.records.load(uri) },
    },
  })
  const Items = new GraphQLObjectType({
    name: 'BackingItemPage',
    fields: {
      nodes: { type: required(listOf(Item)) },
      endCursor: { type: GraphQLString },
      hasNextPage: { type: required(GraphQLBoolean) },
    },
  })

  type Field<Args = unknown> = GraphQLFieldConfig<{ subject: string }, GraphqlContext, Args>
  const summary = (name: keyof Backing, type: GraphQLOutputType, description: string): Field => ({
    type: required(type),
    description,
    async resolve({ subject }, _args, { scope }) {
      const value = (await scope.backing(NO_ITEMS).load(subject))[name]
      return scope.admit(value, JSON.stringify(value).length) ?? []
    },
  })
  const gathered = (name: 'places' | 'words' | 'tags', description: string): Field => ({
    type: required(Strings),
    description,
    async resolve({ subject }, _args, { scope }) {
      const values: (Ref | string)[] = (await scope.placesAndTopics.load(subject))[name]
      const texts = values.map((value) => (typeof value === 'string' ? value : value.uri))
      return scope.admit(texts, texts.join().length) ?? []
    },
  })
  const items: Field<ListArgs & { kind: BackingKind }> = {
    type: required(Items),
    description: 'Newest first.',
    args: { kind: Kind, first: { type: GraphQLInt }, after: { type: GraphQLString } },
    async resolve({ subject }, { kind, ...args }, { scope }) {
      const { size, after } = windowOf(args)
      const page = await scope.backing({ ...NO_ITEMS, page: { kind, size, after } }).load(subject)
      return {
        nodes: page.items,
        endCursor: page.items.at(-1)?.cursor,
        hasNextPage: page.hasMore.includes(kind),
      }
    },
  }
  const BackingType = new GraphQLObjectType<{ subject: string }, GraphqlContext>({
    name: 'Backing',
    description:
      'Who stands behind a record or an account, as its page shows it. Takedowns always apply.',
    fields: {
      counts: summary('counts', listOf(Count), 'How many items there are of each kind and status.'),
      funding: summary(
        'funding',
        listOf(Funding),
        'The payments that both sides confirm, by currency.',
      ),
      isPartial: summary('isPartial', GraphQLBoolean, 'Whether there is more than is counted.'),
      gathered: summary(
        'gathered',
        Strings,
        'The claims and projects whose backing a project gathers.',
      ),
      places: gathered('places', 'The location records of the subject and of what it gathers.'),
      topics: gathered('words', 'Their topics that are given in words.'),
      tags: gathered('tags', 'Their topics that are tag records.'),
      items,
    },
  })

  const backingItem: GraphQLFieldConfig<IndexedRecord, GraphqlContext> = {
    type: Item,
    description: 'The status of a review, an award or a receipt.',
    resolve: async ({ uri, collection }, _args, { scope }) =>
      hasStatus(collection) ? (await scope.statuses.load(uri))[0] : null,
  }
  return {
    Backing: BackingType,
    backingItem,
    backingOf: <Source>(
      subjectOf: (source: Source) => string,
    ): GraphQLFieldConfig<Source, GraphqlContext> => ({
      type: required(BackingType),
      resolve: (source) => ({ subject: subjectOf(source) }),
    }),
  }
}
