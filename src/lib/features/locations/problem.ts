import { isCodedError } from '#lib/core/encoding/coded-error.ts'
import { PLACE_MESSAGES, type PlaceErrorCode } from './errors.ts'
import { GEO_MESSAGES, type GeoErrorCode } from './geo/errors.ts'

const PROBLEM_MESSAGES = { ...GEO_MESSAGES, ...PLACE_MESSAGES }

export type ProblemCode = GeoErrorCode | PlaceErrorCode

export interface Problem {
  /** Only `invalid` is a verdict on the data. The others say why there is none. */
  status: 'invalid' | 'unavailable' | 'unsupported'
  code: ProblemCode
}

const STATUSES: Partial<Record<ProblemCode, Problem['status']>> = {
  sourceUnavailable: 'unavailable',
  sourceGone: 'unavailable',
  sourceRefused: 'unavailable',
  sourceMismatch: 'unavailable',
  shapePending: 'unavailable',
  sourceNotAllowed: 'unsupported',
  sourceTooLarge: 'unsupported',
  unknownSource: 'unsupported',
  noShapeFound: 'unsupported',
  schemaUnusable: 'unsupported',
  schemaTooCostly: 'unsupported',
  notChecked: 'unsupported',
  unknownLocationType: 'unsupported',
  unsupportedSrs: 'unsupported',
  shapeTooLarge: 'unsupported',
}

export function problemOf(code: ProblemCode): Problem {
  return { status: STATUSES[code] ?? 'invalid', code }
}

/** The code of a refusal by this folder or by `geo`. Anything else is a bug, and is thrown on. */
export function codeOf(error: unknown): ProblemCode {
  if (isCodedError(error, ...Object.keys(PROBLEM_MESSAGES))) return error.code as ProblemCode
  throw error
}
