import pino, { type DestinationStream, type Logger } from 'pino'
import { causeChain } from './errors.ts'
import { currentRequest } from './request-context.ts'

export type Log = Logger

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const

/** Libraries quote what they were given in their messages, so the shapes of secrets are masked. */
const SECRET_SHAPES: [RegExp, string][] = [
  [/eyJ[\w-]+(?:\.[\w-]*){2,4}/g, '[token]'],
  [/\b(?:ref|cod|tok|req)-[0-9a-f]{32,}/g, '[token]'],
  [/(\/\/)[^/\s]*@/g, '$1[credentials]@'],
  [/[^\s"'<>/@]+@[^\s"'<>/@]+\.[a-z]+/gi, '[email]'],
]

function mask(text: string): string {
  return SECRET_SHAPES.reduce((masked, [shape, label]) => masked.replace(shape, label), text)
}

/** Only names, codes and messages are logged: errors also carry requests, with their headers. */
function serializeError(thrown: unknown) {
  const chain = causeChain(thrown).map((link) => ({
    name: link.name,
    code: 'code' in link && typeof link.code === 'string' ? link.code : undefined,
    message: mask(link.message.slice(0, 500)),
  }))
  const frames = thrown instanceof Error ? thrown.stack?.match(/^ +at .*/gm) : undefined
  return { ...chain[0], causes: chain.slice(1), stack: frames?.map((frame) => frame.trim()) }
}

/** An error and its causes on one line, with the same masks as the log. */
export function describeBriefly(thrown: unknown): string {
  const messages = causeChain(thrown).map((link) => link.message.replace(/\.$/, '') || link.name)
  return mask(messages.join(': ')).slice(0, 500)
}

/** Every request logs a line, and a write for each would be paid for by the next request. */
function batchedStdout(): DestinationStream {
  return pino.destination({ sync: false, minLength: 4096, periodicFlush: 200 })
}

export function createLog(
  level: (typeof LOG_LEVELS)[number],
  destination: DestinationStream = batchedStdout(),
): Log {
  return pino(
    {
      level,
      base: null,
      mixin: () => ({ requestId: currentRequest()?.id }),
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { error: serializeError },
    },
    destination,
  )
}
