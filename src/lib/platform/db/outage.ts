import { causeChain, isExpected, SignetError } from '../errors.ts'

/** A socket's failures, and Postgres's classes for a lost connection, no resources and a shutdown. */
const OUTAGE_CODE = /^(E[A-Z_]+|(08|53|57)\w{3})$/
/** The driver gives these no code. */
const OUTAGE_WORDS =
  /^(Connection terminated|timeout exceeded|Query read timeout|Client has encountered)/

/** Runs work that uses the database, and tells an outage of it from a bug. */
export async function withDatabase<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (cause) {
    const isOutage =
      !isExpected(cause) &&
      causeChain(cause).some((link) => {
        const code = 'code' in link ? String(link.code) : ''
        return (
          (OUTAGE_CODE.test(code) && !code.startsWith('ERR_')) || OUTAGE_WORDS.test(link.message)
        )
      })
    throw isOutage ? new SignetError('StoreUnavailable', {}, { cause }) : cause
  }
}

/** Postgres's classes for bad data and for data past a limit. */
export function isRefusedValue(error: unknown): error is Error {
  return error instanceof Error && 'code' in error && /^(22|54)\w{3}$/.test(String(error.code))
}
