import { Argument, type Command } from 'commander'
import { unlessRefused } from '#lib/keys/coded-error.ts'
import { encodeBytes } from '#lib/keys/encodings.ts'
import type { Context } from '../context.ts'
import { FORMATS, fromFormat, type Format } from '#lib/keys/conversion.ts'
import { examples } from '../examples.ts'
import { readInput } from '../files.ts'

export function register(command: Command, context: Context): void {
  command
    .description('Turn encoded text back into its bytes')
    .addArgument(new Argument('<from>', 'the encoding to read').choices(FORMATS))
    .argument('[file]', 'the input', '-')
    .addHelpText('after', examples('echo c2lnbmV0 | signet decode base64'))
    .action(async (from: Format, file: string) => {
      const bytes = fromFormat(await readInput(file, 'data'), from)
      const hex = encodeBytes(bytes, 'hex')
      const utf8 = unlessRefused(() => encodeBytes(bytes, 'utf8'))
      context.printBare(bytes, { hex, utf8 }, utf8?.split('\n') ?? [`hex: ${hex}`])
    })
}
