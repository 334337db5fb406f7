import { causeChain } from './errors.ts'

/** Something that the operator must put right before Signet can start. */
export class StartupError extends Error {
  override readonly name = 'StartupError'

  /** The message and its causes, without a stack trace. */
  explain(): string {
    return causeChain(this)
      .map((link) => link.message || ('code' in link ? String(link.code) : link.name))
      .join('\n  because: ')
  }
}
