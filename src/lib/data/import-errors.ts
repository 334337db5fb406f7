import { CodedError } from '#lib/keys/coded-error.ts'

/** Why a whole file cannot be read. */
export const FILE_MESSAGES = {
  emptyFile: 'The file holds no records.',
  fileTooLarge: 'The file holds more than 100 MB of records. Split it into smaller files.',
  fileNotText: 'This is not UTF-8 or UTF-16 text. Save it as UTF-8.',
  fileNotJson: 'This is neither JSON nor JSON Lines.',
  damagedZip: 'The zip file is damaged or incomplete.',
} as const

/** Why one row of it cannot be sent. */
export const ROW_MESSAGES = {
  rowNotJson: 'This is not valid JSON.',
  notARecord: 'A record is a JSON object.',
  noCollection: 'The record has no "$type", so its collection is unknown.',
  invalidAddress: 'The "uri", "collection" or "rkey" beside the record is not valid.',
  recordTooLarge: 'The record is too large for the 1 MB limit.',
  recordTooDeep: 'The record is nested more than 60 levels deep.',
  inexactNumber: 'The record has a number too large to be read exactly.',
} as const

export type RowProblem = keyof typeof ROW_MESSAGES

export class ImportFileError extends CodedError<keyof typeof FILE_MESSAGES> {
  override readonly name = 'ImportFileError'
  /** Where the JSON breaks, if the parser says. */
  readonly line: number | undefined

  constructor(code: ImportFileError['code'], options: ErrorOptions & { line?: number } = {}) {
    super(code, FILE_MESSAGES[code], options)
    this.line = options.line
  }
}
