import {
  GraphQLBoolean,
  GraphQLInterfaceType,
  GraphQLObjectType,
  GraphQLString,
  type GraphQLFieldConfig,
  type GraphQLFieldConfigMap,
} from 'graphql'
import { unknownProofTypeOf } from '#lib/core/attestation/proof-types.ts'
import { CERTIFIED_PROFILE } from '#lib/network/lexicons/collections.ts'
import { currentUri } from '#lib/network/lexicons/older-shapes.ts'
import type { Catalog } from '../catalog.ts'
import { OWN_FIELDS, recordField, type IndexField } from '../query/fields.ts'
import { appliesTo } from '../query/labels.ts'
import type { IndexedRecord } from '../query/record.ts'
import { createBackingFields } from './backing-types.ts'
import {
  connectionType,
  filterOf,
  labelersOf,
  LIST_ARGS,
  windowOf,
  type Connection,
  type ListArgs,
} from './connection.ts'
import { createLexiconFields, admitJson } from './lexicon-types.ts'
import { createNamer, fieldName, pascalCase } from './names.ts'
import { DateTime, Json, listOf, required, Strings } from './scalars.ts'
import type { GraphqlContext } from './scope.ts'

type RecordFields = GraphQLFieldConfigMap<IndexedRecord, GraphqlContext>

export interface CollectionType {
  collection: string
  node: GraphQLObjectType<IndexedRecord, GraphqlContext>
  /** What it is filtered and ordered by, under the names of its GraphQL fields. */
  fields: ReadonlyMap<string, IndexField>
}

const Text = { type: required(GraphQLString) }
const OptionalText = { type: GraphQLString }

const Check = new GraphQLObjectType({
  name: 'Check',
  description: 'The judgement on one signature or wallet proof, as /api/verify gives it.',
  fields: {
    kind: Text,
    verdict: Text,
    code: Text,
    reason: Text,
    signer: OptionalText,
    unknownProofType: {
      ...OptionalText,
      description: 'The type of a countersignature’s proof, when it is not a known type of proof.',
      // Worked out on reading, because checks that an earlier release stored lack the field.
      resolve: unknownProofTypeOf,
    },
  },
})

function labelsField<Source>(subjectOf: (source: Source) => { uri: string; cid?: string }) {
  const field: GraphQLFieldConfig<Source, GraphqlContext, ListArgs> = {
    type: required(Strings),
    description: 'The values of the labels in force.',
    args: { labelerDids: { type: Strings } },
    async resolve(source, args, { scope }) {
      const { uri, cid } = subjectOf(source)
      const labelers = labelersOf(args, scope.labelers)
      const held = labelers.length > 0 ? await scope.labels.load(uri) : []
      const inForce = held.filter((one) => appliesTo(one, cid) && labelers.includes(one.src))
      return [...new Set(inForce.map(({ val }) => val))]
    },
  }
  return field
}

/** The `Record` interface, and a type that has it for each collection. */
export function createRecordTypes(catalog: Catalog) {
  const nameType = createNamer()
  const Record: GraphQLInterfaceType = new GraphQLInterfaceType({
    name: 'Record',
    fields: () => ownFields(),
    resolveType: ({ collection }: IndexedRecord) => (typed.get(collection) ?? Generic).name,
  })
  const Backlinks = required(connectionType(Record))
  const { Backing, backingOf, backingItem } = createBackingFields(Record)
  const lexiconFields = createLexiconFields(catalog, nameType, () => Record)

  const backlinksField = <Source>(targetOf: (source: Source) => string) => ({
    type: Backlinks,
    description: 'The records that name this, newest first.',
    args: { collection: OptionalText, ...LIST_ARGS },
    resolve(source: Source, args: ListArgs, { scope }: GraphqlContext): Connection {
      const window = windowOf(args)
      const { page, count } = scope.backlinks(args, filterOf(args, scope.labelers), window)
      const target = targetOf(source)
      return {
        window,
        page: async () =>
          scope.isFull ? { edges: [], hasMore: true } : page.load(target).then(scope.withRecords),
        count: () => count.load(target),
      }
    },
  })

  const Account = new GraphQLObjectType<{ did: string }, GraphqlContext>({
    name: 'Account',
    fields: () => ({
      did: Text,
      handle: {
        type: GraphQLString,
        description: 'Null unless the handle and the DID name each other.',
        resolve: ({ did }, _args, { scope }) => scope.handles.load(did),
      },
      profile: {
        type: typed.get(CERTIFIED_PROFILE) ?? Generic,
        resolve: ({ did }, _args, { scope }) =>
          scope.records.load(`at://${did}/${CERTIFIED_PROFILE}/self`),
      },
      labels: labelsField(({ did }: { did: string }) => ({ uri: did })),
      backlinks: backlinksField(({ did }: { did: string }) => did),
      backing: backingOf(({ did }: { did: string }) => did),
    }),
  })

  const json: RecordFields[string] = {
    type: Json,
    description: 'The record exactly as its repo holds it.',
    resolve: ({ stored }, _args, { scope }) => admitJson(stored.value, scope),
  }

  /** An operator's lexicon that has a field of one of these names keeps it, as queries rely on that. */
  const unlessInLexicons = (fields: RecordFields): RecordFields =>
    Object.fromEntries(
      Object.entries(fields).filter(([name]) =>
        catalog.collections.values().every((properties) => !Object.hasOwn(properties, name)),
      ),
    )
  const ownFields = (): RecordFields => ({
    uri: Text,
    cid: Text,
    did: Text,
    rkey: Text,
    collection: Text,
    indexedAt: { type: required(DateTime) },
    json,
    author: { type: required(Account), resolve: ({ did }) => ({ did }) },
    isValid: {
      type: GraphQLBoolean,
      description: 'Whether it fits its lexicon, if that was checked.',
    },
    signatureVerdict: { ...Text, description: 'valid, invalid, unchecked or unsigned.' },
    walletVerdict: {
      ...OptionalText,
      description: 'Of a wallet link: valid, invalid or unchecked.',
    },
    checks: { type: required(listOf(Check)) },
    labels: labelsField((record: IndexedRecord) => record),
    backlinks: backlinksField(({ uri }: IndexedRecord) => currentUri(uri)),
    ...unlessInLexicons({ backing: backingOf(({ uri }: IndexedRecord) => uri), backingItem }),
  })

  const Generic = new GraphQLObjectType<IndexedRecord, GraphqlContext>({
    name: 'GenericRecord',
    interfaces: [Record],
    fields: () => ({
      ...ownFields(),
      value: json,
      typed: { type: required(Record), resolve: (record) => record },
    }),
  })

  const taken = [...Object.keys(ownFields()), ...Object.keys(OWN_FIELDS)]
  const collections = [...catalog.collections].map(([collection, properties]): CollectionType => {
    const name = nameType(pascalCase(collection))
    const filters = Object.entries(properties).flatMap(([property, def]) => {
      const shown = fieldName(property, taken)
      return shown ? [[shown, recordField(property, def)] as const] : []
    })
    // An operator may have added the lexicon of an older name.
    const valueOf = (found: IndexedRecord) =>
      found.collection === collection ? found.record : found.stored.value
    const node = new GraphQLObjectType<IndexedRecord, GraphqlContext>({
      name,
      description: catalog.defs.get(`${collection}#main`)?.description,
      interfaces: [Record],
      fields: () => ({
        ...ownFields(),
        ...lexiconFields(name, properties, valueOf, taken),
      }),
    })
    return { collection, node, fields: new Map([...Object.entries(OWN_FIELDS), ...filters]) }
  })
  const typed = new Map(collections.map(({ collection, node }) => [collection, node]))

  return { Record, Generic, Account, Backing, collections }
}
