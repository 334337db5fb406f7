import {
  GraphQLObjectType,
  GraphQLString,
  type GraphQLFieldConfig,
  type GraphQLInterfaceType,
} from 'graphql'
import { Repeater } from 'graphql-yoga'
import type { RecordChange } from '../query/changes.ts'
import { inCollection, type ListArgs } from './connection.ts'
import { clientError } from './errors.ts'
import { camelCase } from './names.ts'
import type { CollectionType } from './record-types.ts'
import { Json, required, Strings } from './scalars.ts'
import type { GraphqlContext } from './scope.ts'

type Field = GraphQLFieldConfig<RecordChange, GraphqlContext, ListArgs>

/** A subscriber who is this far behind is let go, or its events would fill the process. */
const MAX_BACKLOG = 1000

async function subscribe(
  { scope: { changes }, subscriber, subscriptions }: GraphqlContext,
  { collection, authors }: ListArgs,
  isWanted: (change: RecordChange) => boolean = () => true,
) {
  function assertRoom(): void {
    const refusal = subscriptions.refusalOf(subscriber)
    if (refusal) throw clientError('LimitExceeded', refusal.message, refusal.status)
  }
  const dids = new Set(authors)
  const { collections, storedAs } = collection ? inCollection(collection) : {}
  const matches = (change: RecordChange) =>
    (!collections || collections.includes(change.collection)) &&
    (!storedAs || change.uri.split('/')[3] === storedAs) &&
    (dids.size === 0 || dids.has(change.did)) &&
    isWanted(change)

  assertRoom()
  await changes.ready()
  return new Repeater<RecordChange>(async (push, stop) => {
    // The place is taken only here, as a stream that nobody starts to read is never stopped either.
    assertRoom()
    const free = subscriptions.take(subscriber)
    let backlog = 0
    const leave = changes.listen({
      hear(change) {
        if (!matches(change)) return
        if (++backlog <= MAX_BACKLOG) void push(change).then(() => backlog--)
        else stop(clientError('LimitExceeded', `A subscriber may be ${MAX_BACKLOG} events behind.`))
      },
      end: () => stop(),
    })
    await stop
    leave()
    free()
  })
}

export function subscriptionType(Record: GraphQLInterfaceType, collections: CollectionType[]) {
  const Text = { type: required(GraphQLString) }
  const RecordEvent = new GraphQLObjectType<RecordChange>({
    name: 'RecordEvent',
    fields: {
      type: { ...Text, description: 'create, update or delete.', resolve: ({ action }) => action },
      uri: Text,
      did: Text,
      collection: Text,
      cid: { type: GraphQLString, resolve: ({ record }) => record?.cid },
      record: { type: Json, resolve: ({ record }) => record?.stored.value },
      typed: { type: Record, resolve: ({ record }) => record },
    },
  })

  const recordEvents: Field = {
    type: required(RecordEvent),
    description: 'Changes as they are indexed. Several to one record in quick turn come as one.',
    args: { collection: { type: GraphQLString }, authors: { type: Strings } },
    subscribe: (_root, args, context) => subscribe(context, args),
    resolve(change, _args, context) {
      context.scope = context.newScope()
      return change
    },
  }

  const typed = collections.map(({ collection, node }) => {
    const field: Field = {
      type: node,
      description: `Each ${collection} that is created or updated.`,
      args: { authors: { type: Strings } },
      subscribe: (_root, args, context) =>
        subscribe(context, { ...args, collection }, ({ record }) => record !== undefined),
      resolve({ record }, _args, context) {
        context.scope = context.newScope()
        return record
      },
    }
    return [`${camelCase(node.name)}Events`, field] as const
  })
  return new GraphQLObjectType({
    name: 'Subscription',
    fields: { recordEvents, ...Object.fromEntries(typed) },
  })
}
