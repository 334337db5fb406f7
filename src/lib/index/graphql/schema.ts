import {
  GraphQLObjectType,
  GraphQLSchema,
  GraphQLString,
  type GraphQLFieldConfig,
  type GraphQLInterfaceType,
} from 'graphql'
import type { Catalog } from '../catalog.ts'
import { CREATED_AT, OWN_FIELDS, type IndexField } from '../query/fields.ts'
import { storable } from '../text.ts'
import { listField } from './list-field.ts'
import { camelCase } from './names.ts'
import { createRecordTypes } from './record-types.ts'
import { required } from './scalars.ts'
import type { GraphqlContext } from './scope.ts'
import { subscriptionType } from './subscriptions.ts'

type RootField = GraphQLFieldConfig<unknown, GraphqlContext>

const GENERIC_FIELDS = new Map<string, IndexField>([
  ...Object.entries(OWN_FIELDS),
  ['createdAt', CREATED_AT],
])

function byUri(type: GraphQLObjectType | GraphQLInterfaceType, collection?: string) {
  const field: GraphQLFieldConfig<unknown, GraphqlContext, { uri: string }> = {
    type,
    args: { uri: { type: required(GraphQLString) } },
    async resolve(_root, { uri }, { scope }) {
      const found = await scope.records.load(uri)
      return !collection || [found?.collection, found?.stored.collection].includes(collection)
        ? found
        : null
    },
  }
  return field
}

export function buildSchema(catalog: Catalog): GraphQLSchema {
  const { Record, Generic, Account, Backing, collections } = createRecordTypes(catalog)
  const typed = collections.flatMap(({ collection, node, fields }): [string, RootField][] => [
    [camelCase(node.name), listField({ node, fields, collection, description: collection })],
    [`${camelCase(node.name)}ByUri`, byUri(node, collection)],
  ])
  const query = new GraphQLObjectType<unknown, GraphqlContext>({
    name: 'Query',
    fields: {
      records: listField({
        node: Generic,
        fields: GENERIC_FIELDS,
        description: 'Records of any collection, with or without a lexicon.',
      }),
      record: byUri(Record),
      account: {
        type: required(Account),
        args: { did: { type: required(GraphQLString) } },
        resolve: (_root, { did }: { did: string }) => ({ did: storable(did) }),
      },
      backing: {
        type: required(Backing),
        args: { subject: { type: required(GraphQLString), description: 'An AT-URI or a DID.' } },
        resolve: (_root, { subject }: { subject: string }) => ({ subject: storable(subject) }),
      },
      ...Object.fromEntries(typed),
    },
  })
  return new GraphQLSchema({ query, subscription: subscriptionType(Record, collections) })
}
