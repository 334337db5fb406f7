import { CodedError } from '#lib/core/encoding/coded-error.ts'

export const PLACE_MESSAGES = {
  invalidLocation: 'The location record lacks its type, its coordinate system or its content.',
  unknownSource: 'The location is stored in a form that Signet does not know.',
  noShapeFound: 'The linked record holds no location that Signet can draw.',
  sourceUnavailable: 'The source cannot be reached right now.',
  sourceGone: 'The source no longer has this file.',
  sourceRefused: 'The source refused to hand over this file.',
  sourceMismatch: 'The source sent another file than the one that the record names.',
  sourceNotAllowed: 'Signet fetches only from public https addresses.',
  sourceTooLarge: 'The file at the source is too large.',
  sourceNotText: 'The file at the source is not UTF-8 or UTF-16 text.',
  invalidReference: 'The reference needs the web addresses of a schema and of a record.',
  recordNotJson: 'The linked record is not JSON that Signet can read.',
  recordMismatch: 'The linked record does not fit its schema.',
  schemaUnusable: 'The schema is damaged, or relies on something that Signet does not support.',
  schemaTooCostly: 'Checking the linked record against its schema took too long.',
  shapePending: 'Signet is fetching this shape. Reload the page in a moment.',
  notChecked: 'Signet had no time or room left for this on this page.',
} as const

export type PlaceErrorCode = keyof typeof PLACE_MESSAGES

export class PlaceError extends CodedError<PlaceErrorCode> {
  override readonly name = 'PlaceError'

  constructor(code: PlaceErrorCode, options?: ErrorOptions) {
    super(code, PLACE_MESSAGES[code], options)
  }
}
