import { sql } from 'kysely'
import { z } from 'zod'
import { SignetError } from '#lib/platform/errors.ts'
import { parseText } from '../streams/source.ts'
import { NEWEST, type IndexField } from './fields.ts'

/** Records without the field come last, and the URI breaks ties, both in either direction. */
export interface Order {
  /** A cursor works only in the order of the same name. */
  name: string
  field: IndexField
  isDescending: boolean
  /** Whether some records may lack the field. */
  isSparse?: boolean
}

/** A place in an order. */
export interface Position {
  key: string | null
  uri: string
}

/** By `createdAt`, but never later than the record was written. */
export const byTime = (isDescending = true): Order => ({ name: '', field: NEWEST, isDescending })

/** It stands for the rank that the filter's search gives. */
export const RELEVANCE: IndexField = { kind: 'other', value: sql`0::float8`, cast: 'float8' }

export const byRelevance = (isDescending = true): Order => ({
  name: '?',
  field: RELEVANCE,
  isDescending,
})

const cursorSchema = z.tuple([z.string(), z.boolean(), z.string().nullable(), z.string()])

export function toCursor({ name, isDescending }: Order, { key, uri }: Position): string {
  return Buffer.from(JSON.stringify([name, isDescending, key, uri])).toString('base64url')
}

export function readPosition(order: Order, cursor: string | undefined): Position | undefined {
  if (!cursor) return undefined
  const parts = cursorSchema.safeParse(parseText(Buffer.from(cursor, 'base64url'))).data
  if (parts?.[0] !== order.name || parts[1] !== order.isDescending) {
    throw new SignetError('InvalidCursor')
  }
  return { key: parts[2], uri: parts[3] }
}
