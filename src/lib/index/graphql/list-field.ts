import {
  GraphQLEnumType,
  GraphQLString,
  type GraphQLFieldConfig,
  type GraphQLFieldConfigArgumentMap,
  type GraphQLObjectType,
} from 'graphql'
import { canOrderBy, OWN_FIELDS, type IndexField } from '../query/fields.ts'
import { byRelevance, byTime, type Order } from '../query/order.ts'
import { countRecords, findUris, type Page } from '../query/page.ts'
import {
  connectionType,
  filterOf,
  LIST_ARGS,
  windowOf,
  type Connection,
  type ListArgs,
} from './connection.ts'
import { clientError } from './errors.ts'
import { required } from './scalars.ts'
import type { GraphqlContext } from './scope.ts'
import { toCondition, whereInput } from './where.ts'

interface Listing {
  node: GraphQLObjectType
  fields: ReadonlyMap<string, IndexField>
  /** Without one, the caller may name it. */
  collection?: string
  description: string
}

const SortDirection = new GraphQLEnumType({ name: 'SortDirection', values: { ASC: {}, DESC: {} } })

/** A field of `Query` that pages through records. */
export function listField({
  node,
  fields,
  collection,
  description,
}: Listing): GraphQLFieldConfig<unknown, GraphqlContext, ListArgs> {
  const orderable = [...fields].flatMap(([name, field]) => (canOrderBy(field) ? name : []))
  const sortFields = new GraphQLEnumType({
    name: `${node.name}SortField`,
    values: Object.fromEntries(
      orderable.filter((name) => !/^(true|false|null)$/.test(name)).map((name) => [name, {}]),
    ),
  })
  const args: GraphQLFieldConfigArgumentMap = {
    ...(!collection && { collection: { type: GraphQLString } }),
    ...LIST_ARGS,
    search: {
      type: GraphQLString,
      description:
        'Words, "phrases", or and -not, in a record or in the names of its author, places and topics. The last word may be unfinished.',
    },
    where: { type: whereInput(`${node.name}WhereInput`, fields) },
    orderBy: {
      type: GraphQLString,
      description: 'A field. Without one, the best match or else the newest comes first.',
    },
    orderDirection: { type: SortDirection },
    sortBy: { type: sortFields, description: 'The same as orderBy.' },
    sortDirection: { type: SortDirection, description: 'The same as orderDirection.' },
  }

  function orderOf(given: ListArgs, search: string | undefined): Order {
    const name = given.orderBy ?? given.sortBy
    const isDescending = (given.orderDirection ?? given.sortDirection) !== 'ASC'
    if (!name) return search ? byRelevance(isDescending) : byTime(isDescending)
    const field = fields.get(name === 'indexed_at' ? 'indexedAt' : name)
    if (!field || !canOrderBy(field)) {
      throw clientError('InvalidRequest', `orderBy takes one of ${orderable.join(', ')}.`)
    }
    return { name, field, isDescending, isSparse: field !== OWN_FIELDS.indexedAt }
  }

  return {
    type: required(connectionType(node)),
    description,
    args,
    resolve(_root, given, { scope }): Connection {
      const where = given.where ? toCondition(given.where, fields) : undefined
      const filter = { ...filterOf({ collection, ...given }, scope.labelers), where }
      const order = orderOf(given, filter.search)
      const window = windowOf(given)
      let page: Promise<Page> | undefined
      return {
        window,
        page: () =>
          (page ??= scope
            .query((db, deadline) => findUris(db, filter, order, window, deadline))
            .then(scope.withRecords)),
        count: () => scope.query((db, deadline) => countRecords(db, filter, deadline)),
      }
    },
  }
}
