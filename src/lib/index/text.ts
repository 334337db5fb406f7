import { isJsonObject } from '#lib/core/encoding/json.ts'

/** Postgres can hold neither NUL nor half of a surrogate pair. */
export const storable = (text: string) => text.toWellFormed().replaceAll('\0', '\ufffd')

export function storableJson(value: unknown): unknown {
  if (typeof value === 'string') return storable(value)
  if (Array.isArray(value)) return value.map(storableJson)
  if (!isJsonObject(value)) return value
  return Object.fromEntries(
    Object.entries(value).map(([name, inner]) => [storable(name), storableJson(inner)]),
  )
}

/** An instant in the one form that sorts as text, if `value` is a date and time with its zone. */
export function sortableTime(value: unknown): string | undefined {
  const isShaped =
    typeof value === 'string' && /^\d{4}-\d\d-\d\dT[\d:.]{5,40}(Z|[+-]\d\d:\d\d)$/.test(value)
  const time = isShaped ? Date.parse(value) : NaN
  const text = Number.isNaN(time) ? '' : new Date(time).toISOString()
  return /^(?!0000)\d{4}-/.test(text) ? text : undefined
}
