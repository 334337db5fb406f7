import type { Command } from 'commander'
import { backUp } from '#lib/backup/archive.ts'
import type { Context } from '../context.ts'
import { embeddedDataDir } from '../deployment.ts'
import { examples } from '../examples.ts'

export function register(command: Command, context: Context): void {
  command
    .description('Pack the embedded database, the secret and the files of a stopped app')
    .argument('<file>', 'a new file')
    .addHelpText('after', examples('signet backup signet-2026-03-01.tar.gz'))
    .action(async (file: string) => {
      const parts = await backUp(embeddedDataDir(await context.settings()), file)
      const keep = parts.includes('secret')
        ? 'It opens sessions and groups, so keep it as you would a password.'
        : "Keep COOKIE_SECRET too: groups' credentials cannot be read without it."
      context.print({ file, parts }, [`${file} holds: ${parts.join(', ')}.`, keep])
    })
}
