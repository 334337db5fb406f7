import { CommanderError } from 'commander'
import { createContext, type GlobalOptions } from './context.ts'
import { CliError, describeFailure, EXIT, hideSecrets } from './errors.ts'
import { jsonLines } from './output.ts'
import { addCommands, createProgram } from './program.ts'

const args = process.argv.slice(2)
const program = createProgram()
const context = createContext(process.env, () => program.opts<GlobalOptions>())

async function report(thrown: unknown): Promise<void> {
  const { status, error, message } = await describeFailure(thrown)
  const failure = { error, message: hideSecrets(message, args) }
  // Only Signet's own words run over several lines.
  const line = `${error}: ${failure.message}`
  const lines = error === 'cannotStart' ? line.split('\n') : [line]
  context.tell(...(args.includes('--json') ? jsonLines(failure) : lines))
  context.exitWith(status)
}

function toUsageError({ message }: CommanderError): CliError {
  const sentence = hideSecrets(message, args)
    .replace(/^error: /, '')
    .replaceAll('\n', ' ')
  return new CliError('usage', `${sentence.replace(/\.$/, '')}. See --help.`)
}

// A reader such as `head` may leave early, which changes nothing about the verdict.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') void report(new CliError('unwritableFile', `${error.message}.`))
})

try {
  await addCommands(program, context, args)
  await program.parseAsync(args, { from: 'user' })
} catch (error) {
  if (!(error instanceof CommanderError)) await report(error)
  else if (error.exitCode === 0) context.exitWith(EXIT.valid)
  else if (error.code === 'commander.help') context.exitWith(EXIT.badInput)
  else await report(toUsageError(error))
}
