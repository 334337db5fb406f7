import type { FieldIssue } from '#lib/platform/errors.ts'
import type { RecordValue } from '#lib/records/validator.ts'
import { parseWorkScope, WorkScopeError } from '#lib/records/work-scope.ts'
import type { Loader } from '../read/loader.ts'
import { listIn, refIn, textIn } from '../values.ts'

/** Parses the expression. One that is left blank is filled in, in place, to mean all the chosen tags. */
export async function checkWorkScope(
  scope: RecordValue,
  { loader }: { loader: Loader },
): Promise<FieldIssue[]> {
  const refs = listIn(scope.usedTags).flatMap((tag) => refIn(tag) ?? [])
  const keys = await Promise.all(
    refs.map(async (ref) => textIn((await loader.follow(ref)).found?.record.key)),
  )
  const areAllKnown = !keys.includes(undefined)
  if (scope.expression === undefined && keys.length > 0 && areAllKnown) {
    scope.expression = `scope.hasAll(${JSON.stringify(keys)})`
  }
  if (typeof scope.expression !== 'string') return []

  try {
    // The lexicon has every tag of the expression listed, so that an index can find the record by it.
    const key = parseWorkScope(scope.expression).tagKeys.find((used) => !keys.includes(used))
    return key !== undefined && areAllKnown
      ? [{ path: 'expression', problem: 'tagNotListed', values: { key: key.slice(0, 120) } }]
      : []
  } catch (error) {
    if (!(error instanceof WorkScopeError)) throw error
    const { line, column } = error.position
    return [
      {
        path: 'expression',
        problem: error.code === 'emptyExpression' ? 'required' : error.code,
        values: { line, column },
      },
    ]
  }
}
