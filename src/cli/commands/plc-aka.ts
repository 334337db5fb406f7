import type { Command } from 'commander'
import type { Context } from '../context.ts'
import { examples } from '../examples.ts'
import { changeCommand, runChange } from '../plc-change.ts'
import type { ChangeOptions } from '../plc-confirm.ts'

const CHANGES = [
  ['add', 'addAlias', 'Add an alias after the others'],
  ['remove', 'removeAlias', 'Remove an alias other than the handle'],
] as const

export function register(command: Command, context: Context): void {
  command.description('Change the aliases (alsoKnownAs) of a DID')
  for (const [name, action, description] of CHANGES) {
    changeCommand(command, name)
      .description(description)
      .argument('<alias>', 'a URI, or a handle')
      .addHelpText(
        'after',
        examples(`signet plc aka ${name} alice.test https://example.org --sandbox`),
      )
      .action((account: string, alias: string, options: ChangeOptions) =>
        runChange(context, account, { action, alias }, options),
      )
  }
}
